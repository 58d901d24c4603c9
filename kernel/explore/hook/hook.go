// Package hook holds the calls that Go's runtime and library make to the
// explorer, which sets them. Call them only if seam.Steered.
package hook

// SeesWaiters reports whether the program could tell a thread that waits for a
// lock from one that has yet to ask for it. Most programs cannot.
var SeesWaiters func() bool
