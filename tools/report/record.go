package report

import "interlock/tools/naming"

// A Record is a finding as the kernel sends it: words, with addresses where
// names and source lines belong. docs/protocol.md describes it.
type Record struct {
	Kind   Verdict
	Lines  []Line
	Advice string
}

// A Line is a sentence, a place in the program, or a sentence with its place.
type Line struct {
	Parts     []Part
	Stack     []uint64 // Return addresses, innermost first.
	Backtrace bool     // Show every frame.
}

// A Part is text or a thing.
type Part struct {
	Text  string
	Thing *naming.Thing
}
