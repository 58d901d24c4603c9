// Package semaphore is the reference solution of its lab.
package semaphore

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
)

type Semaphore struct {
	lock     sync.SpinLock // Guards the fields below. Handlers take it too.
	permits  int
	sleepers []*sched.Thread
}

func NewSemaphore(permits int) *Semaphore { return &Semaphore{permits: permits} }

func (s *Semaphore) Wait() {
	saved := s.lock.LockIRQ()
	if s.permits > 0 {
		s.permits--
		s.lock.UnlockIRQ(saved)
		return
	}
	s.sleepers = append(s.sleepers, sched.Current())
	sched.PrepareToBlock(seam.Wakeup, nil) // Before the unlock, so that no Wake can miss us.
	s.lock.UnlockIRQ(saved)
	sched.Block()
}

func (s *Semaphore) Signal() {
	defer s.lock.UnlockIRQ(s.lock.LockIRQ())
	if len(s.sleepers) == 0 {
		s.permits++
		return
	}
	sched.Wake(s.sleepers[0]) // The permit goes straight to it.
	s.sleepers = s.sleepers[1:]
}
