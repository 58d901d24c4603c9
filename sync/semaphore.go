package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Semaphore counts permits, and puts threads to sleep while there are none
// (Dijkstra, 1965). It has no owner: anybody may signal it. Waiters are served
// by priority, and in order of arrival among equals. The zero value has no permits.
type Semaphore struct {
	named

	guard   sched.Guard // Guards the fields below.
	value   int         // Free permits or, if negative, minus the number of waiters.
	waiters sched.WaitQueue
	sets    setWaiters // Threads that want a permit together with other things.
}

// Wait takes a permit. If none is free, it sleeps until Signal hands one over.
// Context: threads only; may sleep.
func (s *Semaphore) Wait() {
	s.checkNotNil()
	seam.NoteValue(seam.Attempt, seam.Semaphore, &s.tag, 1)
	sched.PreemptionPoint()
	s.guard.Lock()
	s.value--
	if s.value < 0 {
		// Signal will give its permit straight to us, so there is nothing to check again.
		s.waiters.Sleep(&s.guard, seam.Semaphore, &s.tag)
	} else {
		s.guard.Unlock()
	}
	seam.NoteValue(seam.Acquired, seam.Semaphore, &s.tag, 1)
}

// Signal gives a permit to the first waiter, or keeps it if nobody waits.
// Context: any.
func (s *Semaphore) Signal() {
	s.checkNotNil()
	seam.NoteValue(seam.Release, seam.Semaphore, &s.tag, 1)
	s.guard.Lock()
	if s.sets.count > 0 { // Not on the slide: see semaphoreset.go.
		s.signalSets(noCeiling)
		return
	}
	s.checkRoom(1)
	s.value++
	if s.value <= 0 {
		s.waiters.WakeOne()
	}
	s.guard.Unlock()
}

// NewSemaphore returns a semaphore with the given number of permits.
func NewSemaphore(permits int) *Semaphore {
	checkCount(seam.Semaphore, permits)
	s := &Semaphore{value: permits}
	s.note(seam.Create, 0, permits)
	return s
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
	s.guard.Lock()
	s.value--
	if s.value >= 0 {
		s.guard.Unlock()
		return true
	}
	if r.sleep(&s.waiters, &s.guard) {
		return true
	}
	s.value++ // Out of time: we are no longer a waiter.
	s.guard.Unlock()
	return false
}

// Value returns the number of free permits, or minus the number of threads in Wait.
// Context: any.
func (s *Semaphore) Value() int {
	s.note(seam.Inspect, 0, 0)
	s.guard.Lock()
	value := s.value
	s.guard.Unlock()
	return value
}

func (s *Semaphore) note(op seam.Op, mode seam.Mode, permits int) {
	s.checkNotNil()
	seam.Emit(seam.Event{Op: op, Kind: seam.Semaphore, Mode: mode, Tag: &s.tag, Value: permits})
}
