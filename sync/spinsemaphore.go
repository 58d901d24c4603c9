package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// A SpinSemaphore is the semaphore as first defined: Wait loops until the value
// is positive. It has no queue, so it is not fair. A waiter can be preempted, but
// never gives way to a less urgent thread, nor to any under --preempt none: the
// signaller then needs another CPU. The zero value has no permits.
type SpinSemaphore struct {
	named
	value atomic.Int64
}

// NewSpinSemaphore returns a semaphore with the given number of permits.
func NewSpinSemaphore(permits int) *SpinSemaphore {
	checkCount(seam.SpinSemaphore, permits)
	s := new(SpinSemaphore)
	s.value.Store(int64(permits))
	s.note(seam.Create, 0, permits)
	return s
}

// Wait spins until it can take a permit.
// Context: any.
func (s *SpinSemaphore) Wait() {
	s.note(seam.Attempt, 0, 1)
	for !s.take() {
		pause(seam.SpinSemaphore, &s.tag, 0)
		sched.PreemptionPoint()
	}
	s.note(seam.Acquired, 0, 1)
}

// TryWait takes a permit if one is free, and reports whether it did.
// Context: any.
func (s *SpinSemaphore) TryWait() bool {
	s.note(seam.Attempt, seam.Try, 1)
	taken := s.take()
	s.note(outcome(taken), seam.Try, 1)
	return taken
}

// take tests and decrements in one step.
func (s *SpinSemaphore) take() bool {
	for n := s.value.Load(); n > 0; n = s.value.Load() {
		if s.value.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// Signal adds a permit.
// Context: any.
func (s *SpinSemaphore) Signal() {
	s.note(seam.Release, 0, 1)
	if s.value.Add(1) < 0 {
		overflowed(seam.SpinSemaphore, &s.tag)
	}
}

// Value returns the number of free permits.
// Context: any.
func (s *SpinSemaphore) Value() int {
	s.note(seam.Inspect, 0, 0)
	return int(s.value.Load())
}

func (s *SpinSemaphore) note(op seam.Op, mode seam.Mode, permits int) {
	seam.Emit(seam.Event{Op: op, Kind: seam.SpinSemaphore, Mode: mode, Tag: &s.tag, Value: permits})
}
