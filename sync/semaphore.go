package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// A Semaphore counts permits, and puts threads to sleep while there are none
// (Dijkstra, 1965). It has no owner: anybody may signal it. Waiters are served
// by priority, and in order of arrival among equals. The zero value has no permits.
type Semaphore struct {
	tag seam.Tag

	// Free permits or, if negative, minus the number of waiters. It becomes
	// negative, and changes while it is, only under the guard.
	value atomic.Int64

	guard   sched.Guard
	waiters sched.WaitQueue
}

// NewSemaphore returns a semaphore with the given number of permits.
func NewSemaphore(permits int) *Semaphore {
	if permits < 0 {
		seam.Misuse(seam.Semaphore, nil, "made a semaphore with a negative count", "Start it at 0 or more.")
	}
	s := new(Semaphore)
	s.value.Store(int64(permits))
	seam.Note(seam.Create, seam.Semaphore, &s.tag)
	return s
}

// Wait takes a permit. If none is free, it sleeps until Signal hands one over.
// Context: threads only; may sleep.
func (s *Semaphore) Wait() {
	sched.MightSleep(seam.Semaphore, &s.tag, 0)
	s.guard.Lock()
	if s.value.Add(-1) < 0 {
		// Signal gives its permit straight to us, so there is nothing to check again.
		s.waiters.Sleep(&s.guard, seam.Semaphore, &s.tag)
	} else {
		s.guard.Unlock()
	}
	seam.Note(seam.Acquired, seam.Semaphore, &s.tag)
}

// Signal gives a permit to the first waiter, or keeps it if nobody waits.
// Context: any.
func (s *Semaphore) Signal() {
	seam.Note(seam.Release, seam.Semaphore, &s.tag)
	s.guard.Lock()
	if s.value.Add(1) <= 0 {
		s.waiters.WakeOne()
	}
	s.guard.Unlock()
}

// Value returns the number of free permits, or minus the number of waiters.
// Context: any.
func (s *Semaphore) Value() int {
	seam.Note(seam.Inspect, seam.Semaphore, &s.tag)
	return int(s.value.Load())
}

// SetName names the semaphore in reports.
func (s *Semaphore) SetName(name string) { s.tag.Name = name }
