package main

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/monitor"
)

func init() {
	kit.Add("cond-counts", func() {
		var lock sync.Mutex
		var log kit.Log
		var threads kit.Threads
		c, unrelated := monitor.NewCond(&lock), monitor.NewCond(&lock)
		do := func(call func(), reason, woken string) {
			lock.Lock()
			call()
			lock.Unlock()
			kit.Settle()
			log.Expect(reason, woken)
		}
		do(c.Signal, "nobody waits", "")
		do(c.Broadcast, "nobody waits", "")
		for range 3 {
			threads.Go("waiter", func() {
				lock.Lock()
				c.Wait()
				check.Assert(lock.Held(), "Wait returned without the lock")
				log.Add('w')
				lock.Unlock()
			})
			kit.Settle()
			log.Expect("Wait returned, although no signal came after it began", "")
		}
		do(unrelated.Broadcast, "it was another condition that was signalled", "")
		do(c.Signal, "Signal must wake exactly one waiter", "w")
		do(c.Broadcast, "Broadcast must wake every waiter", "www")
		threads.Wait()
	})
	kit.Add("cond-answer", func() {
		var lock sync.Mutex
		var threads kit.Threads
		c, calls := monitor.NewCond(&lock), 0
		call := [...]func(){c.Signal, c.Broadcast}[kit.Choose(2)]
		waitFor := func(number int) { // No loop: each signal has only one thread that it can be for.
			c.Wait()
			check.Assert(calls == number, "Wait returned, although no signal came after it began")
		}
		lock.Lock()
		threads.Go("answerer", func() {
			lock.Lock()
			calls = 1
			call()
			waitFor(2)
			calls = 3
			call()
			lock.Unlock()
		})
		waitFor(1)
		calls = 2
		call()
		waitFor(3)
		lock.Unlock()
		threads.Wait()
	})
	kit.Add("cond-twice", func() {
		var lock sync.Mutex
		var threads kit.Threads
		c := monitor.NewCond(&lock)
		wake := func(waiters int, calls ...func()) {
			for range waiters {
				threads.Go("waiter", func() {
					lock.Lock()
					c.Wait()
					lock.Unlock()
				})
				kit.Settle()
			}
			lock.Lock()
			for _, call := range calls {
				call()
			}
			lock.Unlock()
			threads.Wait()
		}
		either := [...]func(){c.Signal, c.Broadcast}
		wake(2, either[kit.Choose(2)], either[kit.Choose(2)])
		wake(1, c.Signal)
	})
	kit.Add("cond-turns", func() {
		var lock sync.Mutex
		c, turn := monitor.NewCond(&lock), 0
		kit.Each(3, "thread", func(i int) {
			lock.Lock()
			for turn != i {
				c.Wait()
			}
			turn++
			c.Broadcast()
			lock.Unlock()
		})
	})
}
