// Package hook holds the calls that Go's runtime and library make to the
// explorer, which sets them. Call them only if seam.Steered.
package hook

// SeesWaiters reports whether the program could tell a thread that waits for a
// lock from one that has yet to ask for it. Most programs cannot.
var SeesWaiters func() bool

// SeesTime reports whether the program could tell a short sleep from a long one. Most programs cannot.
var SeesTime func() bool

// A Choice is what a schedule's table says of one. In its Words, $text stands for
// the Text, and $signed, $unsigned and $real for the Number, read in those ways.
type Choice struct {
	Words, Text string
	Number      uint64
}

// Tell describes the choice that the caller has just made.
var Tell func(Choice)

// IsNarrated reports whether a reader may be shown the present step. Most steps are taken in silence.
var IsNarrated func() bool

// LibraryIsStarting is true while a package of a downloaded module is initialised. Code from tools/image sets it.
var LibraryIsStarting bool
