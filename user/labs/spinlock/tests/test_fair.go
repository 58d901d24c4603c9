package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/spinlock"
)

func init() {
	kit.Add("fair-relax", func() {
		var l, unrelated spinlock.FairLock
		var waiting sync.Volatile[bool]
		var threads kit.Threads
		kit.OnRelax = nil
		l.Lock(0)
		unrelated.Lock(3)
		unrelated.Unlock(3)
		kit.OnRelax = func() { waiting.Store(true) }
		threads.Go("waiter", func() {
			l.Lock(3)
			check.Assert(waiting.Load(), "two are in the critical section at once")
			l.Unlock(3)
		})
		for !waiting.Load() {
			sched.Yield()
		}
		l.Unlock(0)
		threads.Wait()
	})
	kit.Add("fair-pair", func() { takeTurns(2, 2) })
	kit.Add("fair-three", func() { takeTurns(2, 1, 1) })
}

// A visitor is what the test knows of one thread.
type visitor struct {
	asking  *sched.Thread // Set while it is in Lock.
	waiting bool
	passed  [3]bool // Who has entered since it began to wait.
}

// takeTurns has each thread make its number of visits, and watches who passes whom.
func takeTurns(visits ...int) {
	var l spinlock.FairLock
	var room kit.Room
	var visitors [3]visitor
	kit.OnRelax = func() {
		kit.Note(func() {
			for i := range visitors {
				if visitors[i].asking == sched.Current() {
					visitors[i].waiting = true
				}
			}
		})
	}
	kit.Each(len(visits), "thread", func(id int) {
		for range visits[id] {
			kit.Note(func() { visitors[id].asking = sched.Current() })
			l.Lock(id)
			kit.Note(func() {
				visitors[id] = visitor{}
				for i := range visitors {
					check.Assert(!visitors[i].passed[id], "this thread has now entered twice while another waited")
					visitors[i].passed[id] = visitors[i].waiting
				}
			})
			room.Visit()
			l.Unlock(id)
		}
	})
}
