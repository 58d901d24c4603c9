package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A ResetMode says what becomes of an Event or a Timer that is set.
type ResetMode uint8

const (
	// AutoReset lets one thread through, which resets it.
	AutoReset ResetMode = iota
	// ManualReset lets every thread through, until it is reset.
	ManualReset
)

// An Event is a flag that threads can wait for. Unlike a condition it remembers
// a Set, and unlike a semaphore it does not count them. Waiters are served by
// priority, and in order of arrival among equals. The zero value is AutoReset, and not set.
type Event struct{ flag }

// NewEvent returns an event that is not set.
func NewEvent(reset ResetMode) *Event {
	e := new(Event)
	e.create(reset)
	return e
}

// Set sets the event. The waits that this ends are over, even if Reset follows at once.
// Context: any.
func (e *Event) Set() {
	seam.Note(seam.Release, seam.Dispatcher, &e.tag)
	dispatcherGuard.Lock()
	e.raise()
	dispatcherGuard.Unlock()
}

// Reset clears the event.
// Context: any.
func (e *Event) Reset() {
	seam.Note(seam.Inspect, seam.Dispatcher, &e.tag)
	dispatcherGuard.Lock()
	e.set = false
	dispatcherGuard.Unlock()
}

// A flag is what events and timers share.
type flag struct {
	named
	reset ResetMode // Fixed at creation.

	// Guarded by dispatcherGuard.
	set      bool
	watchers int
}

func (f *flag) create(reset ResetMode) {
	if reset > ManualReset {
		seam.Misuse(seam.Dispatcher, nil, "made an event or timer with an unknown reset mode", "Choose AutoReset or ManualReset.")
	}
	f.reset = reset
	seam.Note(seam.Create, seam.Dispatcher, &f.tag)
}

func (f *flag) raise() {
	f.set = true
	if f.watchers > 0 {
		dispatch(f)
	}
}

// Wait sleeps until the object is set.
// Context: threads only; may sleep.
func (f *flag) Wait() { WaitAll(f) }

// TryWait is Wait if that need not sleep, and reports whether the object was set.
// Context: any.
func (f *flag) TryWait() bool { return TryWaitAll(f) }

// WaitFor is Wait with a timeout, and reports whether the object was set in time.
// Context: threads only; may sleep.
func (f *flag) WaitFor(timeout sched.Duration) bool { return WaitAllFor(timeout, f) }
