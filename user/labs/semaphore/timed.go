package semaphore

import "interlock/sched"

// A TimedSemaphore is one whose waiters can give up. Only threads use it.
type TimedSemaphore struct {
	// TODO
}

// NewTimedSemaphore returns a semaphore with the given number of permits.
func NewTimedSemaphore(permits int) *TimedSemaphore { panic("TODO: write NewTimedSemaphore") }

// WaitFor takes a permit and returns true, or sleeps for the whole timeout in vain
// and returns false. The timeout may be sched.Forever.
func (s *TimedSemaphore) WaitFor(timeout sched.Duration) bool { panic("TODO: write WaitFor") }

// Signal adds a permit.
func (s *TimedSemaphore) Signal() { panic("TODO: write Signal") }
