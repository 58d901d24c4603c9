//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/kernel/std/bubble"
	"interlock/sched"
	"unsafe"
)

// A WaitGroup counts unfinished tasks, and lets threads wait until there are none.
//
// An Add that raises the count from 0 must happen before the Wait that it is for,
// and after every earlier Wait has returned.
type WaitGroup struct {
	tag seam.Tag

	// To the checkers, such an Add reads this, and the first Wait that sleeps
	// writes it. So if nothing orders the two, they are a data race.
	firstAdd byte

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
	if delta > 0 && count == delta {
		g.touch(seam.Read)
	}
}

func (g *WaitGroup) touch(op seam.Op) {
	if seam.Watched {
		seam.Access(op, unsafe.Pointer(&g.firstAdd), 1)
	}
}

// Done takes one from the count.
func (g *WaitGroup) Done() { g.Add(-1) }

// Wait sleeps until the count is 0.
func (g *WaitGroup) Wait() {
	sched.MightSleep(seam.WaitGroup, &g.tag, 0)
	g.guard.Lock()
	if g.count != 0 {
		g.sleep()
	}
	reused := g.count != 0
	g.guard.Unlock()
	seam.Note(seam.Acquired, seam.WaitGroup, &g.tag)
	if reused {
		panic("sync: WaitGroup is reused before previous Wait has returned")
	}
}

// sleep waits until the count has been 0. The guard is held before and after.
func (g *WaitGroup) sleep() {
	first := g.waiters.Empty()
	g.waiters.Add(seam.WaitGroup, &g.tag)
	g.guard.Unlock()
	if first {
		g.touch(seam.Write)
	}
	sched.Block()
	g.guard.Lock()
}

// Go runs task on a new thread, and counts it until it returns or calls Goexit.
func (g *WaitGroup) Go(task func()) {
	g.Add(1)
	bubble.Current().Spawn("", func() {
		defer func() {
			if !panicking() { // Else a waiter might end the run before the panic is reported.
				g.Done()
			}
		}()
		task()
	})
}
