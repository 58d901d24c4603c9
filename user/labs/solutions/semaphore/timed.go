package semaphore

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"slices"
)

type TimedSemaphore struct {
	lock     sync.SpinLock // Guards the fields below.
	permits  int
	sleepers []*sched.Thread
}

func NewTimedSemaphore(permits int) *TimedSemaphore { return &TimedSemaphore{permits: permits} }

func (s *TimedSemaphore) WaitFor(timeout sched.Duration) bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.permits > 0 {
		s.permits--
		return true
	}
	s.sleepers = append(s.sleepers, sched.Current())
	sched.PrepareToBlock(seam.Wakeup, nil)
	s.lock.Unlock()
	sched.BlockUntil(sched.Deadline(timeout))
	s.lock.Lock()
	// Whatever woke us, the queue decides: if Signal has taken us out, the permit is ours.
	i := slices.Index(s.sleepers, sched.Current())
	if i >= 0 {
		s.sleepers = slices.Delete(s.sleepers, i, i+1)
	}
	return i < 0
}

func (s *TimedSemaphore) Signal() {
	s.lock.Lock()
	defer s.lock.Unlock()
	if len(s.sleepers) == 0 {
		s.permits++
		return
	}
	sched.Wake(s.sleepers[0]) // Under the lock, so it cannot land in a later wait.
	s.sleepers = s.sleepers[1:]
}
