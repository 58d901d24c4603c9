package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"math"
	"sync/atomic"
)

// A Semaphore counts permits, and puts threads to sleep while there are none
// (Dijkstra, 1965). It has no owner: anybody may signal it. Waiters are served
// by priority, and in order of arrival among equals. The zero value has no permits.
type Semaphore struct {
	named

	// For the fast paths: while nobody waits, the permits are kept here. Otherwise
	// this is closed, and they are in value. See lock and unlock.
	quick atomic.Int64

	guard    sched.Guard // Guards the fields below.
	value    int         // Free permits or, if negative, minus the number of waiters.
	waiters  sched.WaitQueue
	retriers sched.WaitQueue // Threads in AndWait or SetWait that found too few permits.
	watchers int             // Threads in WaitAny or WaitAll. It changes under dispatcherGuard too.
}

// closed, in place of a count, sends every operation down the slow path.
const closed = -1

// NewSemaphore returns a semaphore with the given number of permits.
func NewSemaphore(permits int) *Semaphore {
	checkCount(seam.Semaphore, permits)
	s := new(Semaphore)
	s.quick.Store(int64(permits))
	s.note(seam.Create, 0, permits)
	return s
}

// Wait takes a permit. If none is free, it sleeps until Signal hands one over.
// Context: threads only; may sleep.
func (s *Semaphore) Wait() {
	if seam.On {
		s.noteWait()
	}
	// Fast path: a permit is free.
	if n := s.quick.Load(); n <= 0 || arch.Current().NeedResched || !s.quick.CompareAndSwap(n, n-1) {
		s.wait()
	}
	if seam.On && s.heard() {
		s.note(seam.Acquired, 0, 1)
	}
}

// Signal gives a permit to the first waiter, or keeps it if nobody waits.
// Context: any.
func (s *Semaphore) Signal() {
	if seam.On && s.heard() {
		s.note(seam.Release, 0, 1)
	}
	// Fast path: nobody waits, and the count will not overflow.
	if n := s.quick.Load(); n+1 <= 0 || !s.quick.CompareAndSwap(n, n+1) {
		s.signal()
	}
}

// wait and signal are the textbook's P and V.
func (s *Semaphore) wait() {
	sched.PreemptionPoint()
	s.lock()
	s.value--
	if s.value < 0 {
		// Signal will give its permit straight to us, so there is nothing to check again.
		s.waiters.Sleep(&s.guard, seam.Semaphore, &s.tag)
	} else {
		s.unlock()
	}
}

func (s *Semaphore) signal() {
	s.lock()
	if s.value < 0 {
		s.value++
		s.waiters.WakeOne()
		s.unlock()
	} else {
		s.keep(false)
	}
}

// keep is the rest of a signal that finds nobody in Wait. Threads that wait for
// several objects may still want the permit. It unlocks s.
func (s *Semaphore) keep(binary bool) {
	watched := s.watchers > 0
	if watched { // They are served under the dispatcher's guard, which comes before ours.
		s.unlock()
		dispatcherGuard.Lock()
		s.lock()
	}
	if s.value == math.MaxInt {
		overflowed(seam.Semaphore, &s.tag)
	}
	if !binary || s.value < 1 {
		s.give()
	}
	s.unlock()
	if watched {
		dispatch(s)
		dispatcherGuard.Unlock()
	}
}

func (s *Semaphore) give() {
	s.value++
	if s.value <= 0 {
		s.waiters.WakeOne()
	} else {
		s.retriers.WakeAll()
	}
}

// TryWait takes a permit if one is free, and reports whether it did.
// Context: any.
func (s *Semaphore) TryWait() bool { return s.waitUntil(noWait) }

// WaitFor is Wait with a timeout, and reports whether it took a permit. If a
// Signal races the timeout, the permit is either taken or left for another.
// Context: threads only; may sleep.
func (s *Semaphore) WaitFor(timeout sched.Duration) bool { return s.waitUntil(sched.Deadline(timeout)) }

func (s *Semaphore) waitUntil(deadline sched.Duration) bool {
	mode := modeOf(deadline)
	s.note(seam.Attempt, mode, 1)
	offerCPU(deadline)
	taken := s.waitOrGiveUp(request{seam.Semaphore, mode, &s.tag, deadline})
	s.note(outcome(taken), mode, 1)
	return taken
}

func (s *Semaphore) waitOrGiveUp(r request) bool {
	s.lock()
	s.value--
	if s.value >= 0 {
		s.unlock()
		return true
	}
	if r.sleep(&s.waiters, &s.guard) {
		return true
	}
	s.value++ // Out of time: we are no longer a waiter.
	s.unlock()
	return false
}

// Value returns the number of free permits, or minus the number of threads in Wait.
// Context: any.
func (s *Semaphore) Value() int {
	s.note(seam.Inspect, 0, 0)
	s.lock()
	value := s.value
	s.unlock()
	return value
}

// lock takes the guard and closes the fast paths, so that value is the truth.
func (s *Semaphore) lock() {
	s.guard.Lock()
	if n := s.quick.Swap(closed); n != closed {
		s.value = int(n)
	}
}

// unlock opens the fast paths again, unless somebody waits.
func (s *Semaphore) unlock() {
	if s.value >= 0 && s.retriers.Empty() && s.watchers == 0 {
		s.quick.Store(int64(s.value))
		if seam.Watched {
			s.value = 0 // So that equal states are equal bytes.
		}
	}
	s.guard.Unlock()
}

// noteWait reports a Wait that is heard, or that comes where sleeping is forbidden.
func (s *Semaphore) noteWait() {
	if s.heard() && (seam.Thorough || s == nil) || arch.Current().PreemptCount != 0 || !arch.InterruptsEnabled() {
		s.note(seam.Attempt, 0, 1)
	}
}

// heard reports whether anybody wants to know of an operation that is not at fault.
func (s *Semaphore) heard() bool { return s == nil || !seam.OnlyChecked() }

func (s *Semaphore) note(op seam.Op, mode seam.Mode, permits int) {
	if seam.On {
		if s == nil {
			seam.Misuse(seam.Semaphore, nil, "used a nil semaphore", "Make one with NewSemaphore.")
		}
		seam.Emit(seam.Event{Op: op, Kind: seam.Semaphore, Mode: mode, Tag: &s.tag, Value: permits})
	}
}
