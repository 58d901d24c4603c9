package main

import (
	"interlock/arch"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/spinlock"
)

// A guardedRoom is a room behind the student's lock.
type guardedRoom struct {
	lock spinlock.SafeLock
	room kit.Room
}

func (g *guardedRoom) visit() {
	enabled, count := arch.InterruptsEnabled(), sched.PreemptCount()
	g.lock.Lock()
	g.room.Visit()
	g.lock.Unlock()
	check.Assert(arch.InterruptsEnabled() == enabled, "Unlock did not leave interrupts as Lock found them")
	check.Assert(sched.PreemptCount() == count, "Unlock did not leave preempt_count as Lock found it")
}

func init() {
	kit.Add("safe-threads", func() {
		var g guardedRoom
		kit.Each(2, "thread", func(i int) {
			if i == 1 {
				defer sync.RestoreInterrupts(sync.DisableInterrupts())
			}
			g.visit()
			g.visit()
		})
	})
	kit.Add("safe-preemption", func() {
		var g guardedRoom
		var threads kit.Threads
		threads.Go("urgent", func() {
			sched.Current().SetPriority(sched.MaxPriority)
			sched.Sleep(50 * sched.Microsecond) // The explorer ends this at every possible moment.
			g.visit()
		})
		g.visit()
		threads.Wait()
	})
	kit.Add("safe-handler", func() {
		var g guardedRoom
		handled := kit.Interrupt(g.visit)
		g.visit()
		handled()
	})
	kit.Add("safe-everyone", func() {
		var g guardedRoom
		handled := kit.Interrupt(g.visit)
		kit.Each(2, "thread", func(int) { g.visit() })
		handled()
	})
	kit.Add("safe-nested", func() {
		var outer, inner guardedRoom
		outer.lock.Lock()
		inner.visit()
		check.Assert(!arch.InterruptsEnabled(), "interrupts are on while a lock is held")
		outer.lock.Unlock()
		check.Assert(arch.InterruptsEnabled(), "interrupts are still off after the last Unlock")
	})
}
