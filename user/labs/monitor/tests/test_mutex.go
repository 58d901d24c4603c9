package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/monitor"
)

func init() {
	kit.Add("mutex-sleeps", func() {
		var m, unrelated monitor.Mutex
		var log kit.Log
		var threads kit.Threads
		m.Lock()
		threads.Go("waiter", func() {
			check.Assert(!m.Held(), "Held is true for a thread that does not own the mutex")
			unrelated.Lock()
			unrelated.Unlock()
			log.Add('u')
			m.Lock()
			log.Add('m')
			m.Unlock()
		})
		kit.Settle()
		log.Expect("the waiter must get the unrelated mutex (u), and not the one that is held (m)", "u")
		check.Assert(m.Held(), "Held is false for the owner")
		m.Unlock()
		threads.Wait()
	})
	kit.Add("mutex-again", func() {
		var m monitor.Mutex
		var room kit.Room
		kit.Each(2, "thread", func(int) {
			m.Lock()
			room.Visit()
			m.Unlock()
			check.Assert(!m.Held(), "Held is true after Unlock")
			m.Lock()
			check.Assert(m.Held(), "Held is false for the owner")
			room.Visit()
			m.Unlock()
		})
	})
	kit.Add("mutex-three", func() {
		var m monitor.Mutex
		var room kit.Room
		kit.Each(3, "thread", func(int) {
			m.Lock()
			room.Visit()
			m.Unlock()
		})
	})
}
