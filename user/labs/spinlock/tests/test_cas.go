package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/spinlock"
)

func init() {
	kit.AddSection("cas-section", func() {
		var l spinlock.CASLock
		check.CriticalSection(2, func(int) { l.Lock() }, func(int) { l.Unlock() })
	})
	kit.Add("cas-try", func() {
		var l, unrelated spinlock.CASLock
		check.Assert(!l.Held(), "Held is true of a free lock")
		check.Assert(l.TryLock(), "TryLock failed on a free lock")
		kit.Each(1, "rival", func(int) {
			check.Assert(!l.TryLock(), "TryLock took a lock that was held")
			check.Assert(!l.Held(), "Held is true for a thread that does not hold the lock")
			check.Assert(unrelated.TryLock(), "holding one lock kept a thread out of another")
			unrelated.Unlock()
		})
		check.Assert(l.Held(), "Held is false for the holder")
		l.Unlock()
		check.Assert(l.TryLock(), "TryLock failed on a free lock")
		l.Unlock()
	})
	kit.Add("cas-mixed", func() {
		var l spinlock.CASLock
		var room kit.Room
		kit.Each(3, "thread", func(i int) {
			if i < 2 {
				l.Lock()
			} else if !l.TryLock() {
				return
			}
			room.Visit()
			check.Assert(l.Held(), "Held is false for the holder")
			l.Unlock()
			check.Assert(!l.Held(), "Held is true after Unlock")
		})
	})
}
