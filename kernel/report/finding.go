// Package report tells the host what was found, and ends the run.
//
// The kernel knows addresses; the host knows names and source lines. So a
// finding goes out as lines made of text and of things, each line with the
// stack that it is about, and the host puts it into words (docs/protocol.md).
// Nothing here allocates or sleeps.
package report

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/console"
	"interlock/sched"
	"unsafe"
)

// A Kind is one of the verdicts that `interlock` gives.
type Kind string

// The kinds of finding.
const (
	Panic            Kind = "panic"
	Misuse           Kind = "misuse"
	Assertion        Kind = "assertion"
	MutualExclusion  Kind = "mutual-exclusion"
	Deadlock         Kind = "deadlock"
	NoProgress       Kind = "no-progress"
	DataRace         Kind = "data-race"
	LockOrder        Kind = "lock-order"
	Starvation       Kind = "starvation"
	UnboundedWaiting Kind = "unbounded-waiting"
	Timeout          Kind = "timeout"
	Incomplete       Kind = "incomplete"
	Error            Kind = "error" // The command was wrong, not the program.
)

// A Finding is being written. Add words with Text, Thread and the like, end
// each line with At, Backtrace or Newline, and finish with End.
type Finding struct{ record console.Record }

// Guarded by the console, which a finding holds throughout.
var lineOpen, fatal bool

// Intercept, if set, runs before a fatal finding is written, and AfterFatal
// before it ends the run. The explorer does not return from them.
var (
	Intercept  func(Kind)
	AfterFatal func()
)

// Begin starts a finding after which the run goes on.
// Context: any.
func Begin(kind Kind) Finding {
	record := console.Begin("finding").Prose("kind", string(kind)).Aside(": ").List("lines")
	lineOpen, fatal = false, false
	return Finding{record}
}

// Fatal stops the other CPUs, and starts a finding whose End ends the run.
// Context: any.
func Fatal(kind Kind) Finding {
	if Intercept != nil {
		Intercept(kind)
	}
	console.Seize()
	f := Begin(kind)
	fatal = true
	return f
}

func (f Finding) part() console.Record {
	if !lineOpen {
		f.record.Object("").List("parts")
		lineOpen = true
	}
	return f.record.Object("")
}

// Text adds words.
func (f Finding) Text(text string) Finding {
	f.part().Prose("text", text).EndObject()
	return f
}

// Int adds a number.
func (f Finding) Int(n int) Finding {
	var digits console.Digits
	return f.Text(digits.Decimal(n))
}

// Hex adds an address.
func (f Finding) Hex(n uintptr) Finding {
	var digits console.Digits
	return f.Text(digits.Hex(n))
}

// A Thing is something that the host should call by its name in the source.
type Thing struct {
	Kind, Name string
	ID         int
	Address    uintptr
	Made, Used []uintptr // Backtraces of its creation, and of an operation on it.

	// For a variable: how many bytes, and how far into its heap object they lie.
	Size, Offset int
}

// Thing adds a thing.
func (f Finding) Thing(t Thing) Finding {
	r := f.part().Object("thing").Prose("kind", t.Kind).Aside(" ").Prose("name", t.Name).
		Int("id", t.ID).Int("addr", int(t.Address)).Addresses("made", t.Made).Addresses("used", t.Used)
	if t.Size != 0 {
		r.Int("size", t.Size).Int("offset", t.Offset)
	}
	r.EndObject().EndObject()
	return f
}

// Thread adds a thread.
func (f Finding) Thread(t *sched.Thread) Finding {
	return f.Thing(Thing{Kind: seam.Thread.String(), Name: t.Name(), ID: t.ID(), Made: t.MadeAt()})
}

// Caller adds whoever is running: a thread, or a handler that interrupted it.
func (f Finding) Caller() Finding {
	switch {
	case sched.InInterrupt():
		return f.Text("an interrupt handler")
	case sched.RunningOn(arch.CPU()) == nil:
		return f.Text("the boot code")
	}
	return f.Thread(sched.Current())
}

// Holder adds a thread, or the handler that interrupted it.
func (f Finding) Holder(h *held.Holder) Finding {
	if h.IsHandler() {
		return f.Text("an interrupt handler")
	}
	return f.Thread(h.Thread)
}

// Lock adds the lock of a hold.
func (f Finding) Lock(h *held.Hold) Finding { return f.Object(h.Kind, h.Tag, h.Place[:]) }

// MadeAt, if set, returns the backtrace of an object's creation, or nil.
var MadeAt func(*seam.Tag) []uintptr

// Object adds a primitive. used is the backtrace of some operation on it.
func (f Finding) Object(kind seam.Kind, tag *seam.Tag, used []uintptr) Finding {
	switch {
	case tag == nil:
		return f.Text(kind.String())
	case kind == seam.Thread:
		return f.Thread(sched.ThreadOf(tag))
	}
	thing := Thing{Kind: kind.String(), Name: tag.Name, Address: uintptr(unsafe.Pointer(tag)), Used: used}
	if MadeAt != nil {
		thing.Made = MadeAt(tag)
	}
	return f.Thing(thing)
}

// At ends a line. The host shows the program's own source line from stack below it.
func (f Finding) At(stack []uintptr) Finding { return f.endLine(stack, false) }

// Backtrace ends a line. The host shows all of stack below it.
func (f Finding) Backtrace(stack []uintptr) Finding { return f.endLine(stack, true) }

// Newline ends a line that has no place.
func (f Finding) Newline() Finding { return f.endLine(nil, false) }

func (f Finding) endLine(stack []uintptr, whole bool) Finding {
	if !lineOpen {
		f.Text("")
	}
	f.record.EndList().Addresses("stack", stack).Bool("backtrace", whole).EndObject().Aside("\n")
	lineOpen = false
	return f
}

// End finishes the finding, with advice on how to mend the program.
func (f Finding) End(advice string) {
	if lineOpen {
		f.Newline()
	}
	wasFatal := fatal
	f.record.EndList().Prose("advice", advice).Aside("\n").End()
	if wasFatal {
		if AfterFatal != nil {
			AfterFatal()
		}
		Finish(Found)
	}
}

// A Stack is room for the backtrace of a finding.
type Stack [40]uintptr

// Here returns the backtrace of its caller.
//
//go:noinline
func (s *Stack) Here() []uintptr { return arch.Callers(s[:]) }
