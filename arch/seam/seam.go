// Package seam is the one opening through which arch, sched and sync say what
// they are doing. The checkers, the tracer and the explorer all listen here, so
// none of their code is in those layers. A --fast build compiles it away.
//
// A primitive reports like this, and never from inside its sched.Guard:
//
//	Attempt   before it tries to take anything, even if it will not have to wait
//	Acquired  after it has succeeded; a failed try or a timeout reports GaveUp
//	Release   before it lets go, or signals
//	Inspect   before any other operation that reads or changes its state
//	Spin      once in each round of a busy wait
//
// Whatever a thread did before a Release happens before a later Acquired of the
// same tag. The explorer may switch threads at Attempt, Release, Inspect and
// Spin, and takes the code between two of them as one step.
//
// An operation on several objects reports Attempt for each, and then Acquired or
// GaveUp for each. For a semaphore, Value is the number of permits that it
// starts with (Create), or that are asked for, taken or given.
package seam

import "unsafe"

// An Op is what is happening.
type Op uint8

const (
	Attempt Op = iota
	Acquired
	GaveUp
	Release
	Inspect
	Spin
	Create // A constructor has made the object.

	// From the scheduler. The tag is that of the thread concerned, except for Block.
	Spawn    // The current thread is about to start it.
	Exit     // It is about to end.
	Block    // The current thread is about to block, waiting for the tagged object.
	Wake     // It is about to be woken.
	Switch   // It is about to replace the current thread. The run queue is locked.
	Yield    // It is about to offer its CPU.
	Priority // Its priority is about to become Value.
	Requeue  // The blocked thread whose tag is at Address now waits for the tagged object instead.

	InterruptEnter // Value is the vector.
	InterruptExit

	// Accesses to Value bytes at Address, reported beforehand, in watched builds only.
	Read        // A plain one, from the compiler's hooks.
	Write       // Likewise.
	Load        // Volatile or atomic.
	Store       // Volatile: it may wait in the store buffer.
	AtomicStore // It is a fence too.
	Update      // An atomic read-modify-write, and a fence.
	Loaded      // Follows a Load or an Update, once the value has been read.
	Publish     // Not an access: what the thread has done happens before a later Loaded of Address.
	Fence
	Print // The console is about to be written to.

	// What a program says of itself, through user/check.
	Remainder    // The thread may stay here for good.
	Request      // It wants something,
	Grant        // and now has it.
	EnterSection // Grants a request of check.CriticalSection.
	LeaveSection
	BeginAtomic // What follows is the program's own book-keeping: one step, and no race.
	EndAtomic
)

// A Mode qualifies an Attempt, Acquired, GaveUp, Release or Inspect.
type Mode uint8

const (
	Shared    Mode = 1 << iota // As a reader.
	Try                        // It will not wait.
	Timed                      // It will not wait for ever.
	Masked                     // It is about to mask interrupts, and will wait with them off.
	Joint                      // It continues the operation just reported, so it need not be a new step.
	Binary                     // A Release that cannot raise the semaphore above 1.
	Overtakes                  // A reader passes writers that only wait, or a signalled thread passes the entry queue.
	Prepares                   // An Inspect by which a thread marks itself as about to block.
)

// A Tag stands for the object in which it lies. The zero value is ready to use.
type Tag struct {
	Name   string         // What the program called it, if anything.
	Class  *Tag           // For lock order, it counts as this one. Nil means as itself.
	Record unsafe.Pointer // The listener's own notes on it.
	Holder unsafe.Pointer // Likewise: who holds a lock, or what a thread holds.
}

// An Event is one report. The thread that makes it is the current one.
type Event struct {
	Op      Op
	Kind    Kind
	Mode    Mode
	Tag     *Tag
	Address unsafe.Pointer
	Value   int
}

// Listener hears every event, in whatever context it happens. It must not sleep.
var Listener func(Event)

// Thorough may be cleared by a listener that has no use for guards, nor for a semaphore's faultless Attempt.
var Thorough = true

// Checker is a listener that looks only for faults, or nil.
var Checker func(Event)

// OnlyChecked reports whether the Checker is the Listener. A semaphore then
// need not report a Wait or a Signal that cannot be at fault.
func OnlyChecked() bool {
	return !Watched && *(*uintptr)(unsafe.Pointer(&Listener)) == *(*uintptr)(unsafe.Pointer(&Checker)) // Go cannot compare funcs.
}

// Emit reports an event.
func Emit(e Event) {
	if On && Listener != nil {
		Listener(e)
	}
}

// Note reports an operation on an object.
func Note(op Op, kind Kind, tag *Tag) { NoteAs(op, kind, tag, 0) }

// NoteAs is Note with a mode.
func NoteAs(op Op, kind Kind, tag *Tag, mode Mode) {
	if On {
		emit(op, kind, tag, mode)
	}
}

//go:noinline so that Note stays small in its callers.
func emit(op Op, kind Kind, tag *Tag, mode Mode) {
	Emit(Event{Op: op, Kind: kind, Mode: mode, Tag: tag})
}

// OnPlain, if set, hears of plain reads and writes in the Listener's place. They
// outnumber all other events, and this way is shorter.
var OnPlain func(op Op, address unsafe.Pointer, size uintptr)

// Plain reports a Read or a Write.
func Plain(op Op, address unsafe.Pointer, size uintptr) {
	if OnPlain != nil {
		OnPlain(op, address, size)
	} else {
		Access(op, address, size)
	}
}

// Access reports an access to memory.
func Access(op Op, address unsafe.Pointer, size uintptr) {
	if Watched {
		Emit(Event{Op: op, Address: address, Value: int(size)})
	}
}

// OnMisuse reports a broken contract, and does not return.
var OnMisuse func(kind Kind, tag *Tag, did, advice string)

// Misuse ends the run because the caller did something that an object cannot
// survive. The report reads `thread T <did> <object>`, or ends after did if tag
// is nil. It works in --fast builds too.
func Misuse(kind Kind, tag *Tag, did, advice string) { OnMisuse(kind, tag, did, advice) }
