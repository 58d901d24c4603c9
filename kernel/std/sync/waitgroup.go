//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A WaitGroup counts unfinished tasks, and lets threads wait until there are none.
type WaitGroup struct {
	tag seam.Tag

	guard   sched.Guard // Guards the fields below.
	count   int
	waiters sched.WaitQueue
}

// Add changes the count, and wakes the waiters if it becomes 0.
func (g *WaitGroup) Add(delta int) {
	op := seam.Inspect
	if delta < 0 {
		op = seam.Release
	}
	seam.Note(op, seam.WaitGroup, &g.tag)
	g.guard.Lock()
	g.count += delta
	count := g.count
	if count == 0 {
		g.waiters.WakeAll()
	}
	g.guard.Unlock()
	if count < 0 {
		panic("sync: negative WaitGroup counter")
	}
}

// Done takes one from the count.
func (g *WaitGroup) Done() { g.Add(-1) }

// Wait sleeps until the count is 0.
func (g *WaitGroup) Wait() {
	sched.MightSleep(seam.WaitGroup, &g.tag, 0)
	if g.guard.Lock(); g.count > 0 {
		g.waiters.Sleep(&g.guard, seam.WaitGroup, &g.tag)
	} else {
		g.guard.Unlock()
	}
	seam.Note(seam.Acquired, seam.WaitGroup, &g.tag)
}

// Go runs task on a new thread, and counts it until it returns or calls Goexit.
func (g *WaitGroup) Go(task func()) {
	g.Add(1)
	sched.Spawn("", func() {
		defer func() {
			if !panicking() { // Else a waiter might end the run before the panic is reported.
				g.Done()
			}
		}()
		task()
	})
}
