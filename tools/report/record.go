package report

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
	Thing *Thing
}

// A Thing is a thread, lock, channel or variable that needs a name.
type Thing struct {
	Kind string
	Name string // What the program called it, if anything.
	ID   int64
	Addr uint64
	Made []uint64 // The stack that made it.
	Used []uint64 // A stack that operated on it.

	// For a variable: how many bytes, and how far into the heap object that Made made they lie.
	Size, Offset int64
}
