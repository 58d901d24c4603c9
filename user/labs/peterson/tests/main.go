// The tests of the peterson lab. The grader uses its own copy.
package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
)

func main() { kit.Main() }

type lock interface {
	Lock(id int)
	TryLock(id int) bool
	Unlock(id int)
}

func addLockTests(prefix string, fresh func() lock) {
	kit.AddSection(prefix+"-section", func() {
		l := fresh()
		check.CriticalSection(2, l.Lock, l.Unlock)
	})
	kit.Add(prefix+"-try", func() {
		l, unrelated := fresh(), fresh()
		for _, id := range [...]int{0, 1, 1, 0} {
			check.Assert(l.TryLock(id), "TryLock failed on a free lock")
			check.Assert(!l.TryLock(1-id), "TryLock took a lock that was held")
			check.Assert(unrelated.TryLock(1-id), "holding one lock kept a thread out of another")
			unrelated.Unlock(1 - id)
			l.Unlock(id)
			l.Lock(id) // This spins for ever if the TryLock that failed has left its flag up.
			check.Assert(!l.TryLock(1-id), "TryLock took a lock that was held")
			l.Unlock(id)
		}
	})
	kit.Add(prefix+"-mixed", func() {
		l := fresh()
		var room kit.Room
		kit.Each(2, "thread", func(id int) {
			for range 2 {
				if kit.Choose(2) == 0 {
					l.Lock(id)
				} else if !l.TryLock(id) {
					continue
				}
				room.Visit()
				l.Unlock(id)
			}
		})
	})
}
