// Package semaphore is the lab on sleeping and waking: README.md has the task.
package semaphore

// A Semaphore counts permits, and puts threads to sleep while there are none.
type Semaphore struct {
	// TODO: a sync.SpinLock, the count, and the threads that sleep.
}

// NewSemaphore returns a semaphore with the given number of permits.
func NewSemaphore(permits int) *Semaphore { panic("TODO: write NewSemaphore") }

// Wait takes a permit. If none is free, it sleeps until one is.
// Context: threads only.
func (s *Semaphore) Wait() { panic("TODO: write Wait") }

// Signal adds a permit. It never sleeps.
// Context: any, so an interrupt handler too.
func (s *Semaphore) Signal() { panic("TODO: write Signal") }
