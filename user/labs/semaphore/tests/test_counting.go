package main

import (
	"interlock/user/labs/kit"
	"interlock/user/labs/semaphore"
)

func init() {
	kit.Add("counting-sleeps", func() {
		s, unrelated := semaphore.NewSemaphore(2), semaphore.NewSemaphore(0)
		s.Signal()
		for range 3 {
			s.Wait()
		}
		var log kit.Log
		var threads kit.Threads
		threads.GoEach(2, "waiter", func(int) {
			s.Wait()
			log.Add('w')
		})
		unrelated.Signal()
		for _, passed := range []string{"", "w"} {
			kit.Settle()
			log.Expect("as many waiters must pass as there have been signals", passed)
			s.Signal()
		}
		threads.Wait()
	})
	kit.Add("counting-signals", func() {
		s := semaphore.NewSemaphore(0)
		var threads kit.Threads
		threads.GoEach(2, "waiter", func(int) { s.Wait() })
		s.Signal()
		s.Signal()
		threads.Wait()
		expectNoPermit(s)
	})
	kit.Add("counting-lock", func() { useAsLock(3, 1) })
	kit.Add("counting-again", func() { useAsLock(2, 2) })
	kit.Add("counting-handler", func() {
		s := semaphore.NewSemaphore(0)
		handled := kit.Interrupt(s.Signal)
		var threads kit.Threads
		threads.Go("signaller", s.Signal)
		s.Wait()
		s.Wait()
		threads.Wait()
		handled()
		expectNoPermit(s)
	})
}

func useAsLock(threads, visits int) {
	s := semaphore.NewSemaphore(1)
	var room kit.Room
	kit.Each(threads, "thread", func(int) {
		for range visits {
			s.Wait()
			room.Visit()
			s.Signal()
		}
	})
	s.Wait()
	expectNoPermit(s)
}

func expectNoPermit(s *semaphore.Semaphore) {
	var log kit.Log
	var threads kit.Threads
	threads.Go("latecomer", func() {
		s.Wait()
		log.Add('w')
	})
	kit.Settle()
	log.Expect("the semaphore has a permit too many", "")
	s.Signal()
	threads.Wait()
}
