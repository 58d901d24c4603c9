package main

import (
	"interlock/sched"
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/semaphore"
)

// brief is a timeout that the explorer lets expire at every possible moment.
const brief = 100 * sched.Microsecond

func init() {
	kit.Add("timed-expires", func() {
		const timeout = 20 * sched.Millisecond
		s := semaphore.NewTimedSemaphore(1)
		for range 2 {
			check.Assert(s.WaitFor(timeout), "WaitFor failed, although a permit was free")
			start := sched.Now()
			check.Assert(!s.WaitFor(timeout), "WaitFor succeeded, although there was no permit")
			check.Assert(sched.Now()-start >= timeout, "WaitFor gave up before its time")
			s.Signal()
		}
	})
	kit.Add("timed-sleeps", func() {
		s, counts := semaphore.NewTimedSemaphore(0), kit.Count()
		var threads kit.Threads
		threads.Go("waiter", func() { waitForEver(s) })
		kit.Settle()
		check.Assert(counts.Blocks <= 2, "the waiter polls: it keeps waking, although nobody has signalled")
		s.Signal()
		threads.Wait()
	})
	kit.Add("timed-signals", func() {
		s := semaphore.NewTimedSemaphore(0)
		var threads kit.Threads
		threads.GoEach(2, "waiter", func(int) { waitForEver(s) })
		s.Signal()
		s.Signal()
		threads.Wait()
		check.Assert(!s.WaitFor(brief), "the semaphore has a permit too many")
	})
	kit.Add("timed-race", func() {
		s, taken := semaphore.NewTimedSemaphore(0), 0
		var threads kit.Threads
		threads.Go("signaller", s.Signal)
		for range 2 {
			if s.WaitFor(brief) {
				taken++
			}
		}
		threads.Wait()
		if s.WaitFor(brief) {
			taken++
		}
		check.Assert(taken >= 1, "the permit was lost")
		check.Assert(taken <= 1, "one permit was taken twice")
	})
	kit.Add("timed-late", func() {
		s := semaphore.NewTimedSemaphore(0)
		var threads kit.Threads
		threads.Go("signaller", func() {
			s.Signal()
			s.Signal()
		})
		if !s.WaitFor(brief) {
			waitForEver(s)
		}
		waitForEver(s)
		threads.Wait()
		check.Assert(!s.WaitFor(brief), "the semaphore has a permit too many")
	})
	kit.Add("timed-two", func() {
		s := semaphore.NewTimedSemaphore(0)
		var threads kit.Threads
		threads.Go("patient", func() { waitForEver(s) })
		threads.Go("hasty", func() {
			if s.WaitFor(brief) {
				s.Signal()
			}
		})
		s.Signal()
		threads.Wait()
		check.Assert(!s.WaitFor(brief), "the semaphore has a permit too many")
	})
}

func waitForEver(s *semaphore.TimedSemaphore) {
	check.Assert(s.WaitFor(sched.Forever), "WaitFor gave up, although its timeout was Forever")
}
