package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// A CriticalSection is Windows's re-entrant lock. It is only a counter until two
// threads want it at once. Then it makes a kernel object for them to sleep on,
// which is the one allocation that any lock here makes. Sleepers are served as
// by a Semaphore, and lend no priority. The zero value is free.
type CriticalSection struct {
	ordered
	wanted atomic.Int32 // The threads that are inside, or waiting to be.
	object atomic.Pointer[Semaphore]
	owner  atomic.Uintptr
	again  int // The entries beyond the first. Only the owner touches it.
}

// Enter waits until no other thread is inside.
// Context: threads only; may sleep.
func (c *CriticalSection) Enter() {
	if c.Held() {
		c.again++
		return
	}
	r := begin(seam.Mutex, &c.tag, 0, sched.Forever)
	if c.wanted.Add(1) > 1 {
		c.kernelObject().waitOrGiveUp(r)
	}
	c.owner.Store(wordOf(sched.Current()))
	r.end(true)
}

// TryEnter is Enter if that need not wait, and reports whether it entered.
// Context: threads only.
func (c *CriticalSection) TryEnter() bool {
	if c.Held() {
		c.again++
		return true
	}
	r := begin(seam.Mutex, &c.tag, 0, noWait)
	checkThread(seam.Mutex, &c.tag)
	entered := c.wanted.CompareAndSwap(0, 1)
	if entered {
		c.owner.Store(wordOf(sched.Current()))
	}
	return r.end(entered)
}

// Leave undoes one Enter.
// Context: its owner only.
func (c *CriticalSection) Leave() {
	if c.Held() && c.again > 0 {
		c.again--
		return
	}
	seam.Note(seam.Release, seam.Mutex, &c.tag)
	if !c.Held() {
		notHeld(seam.Mutex, &c.tag)
	}
	c.owner.Store(0)
	if c.wanted.Add(-1) > 0 {
		s := c.kernelObject()
		s.guard.Lock()
		s.giveMany(1) // The permit keeps, if the waiter is not yet asleep.
		s.guard.Unlock()
	}
}

// kernelObject makes the object if need be. Of threads that race to, one wins.
func (c *CriticalSection) kernelObject() *Semaphore {
	if c.object.Load() == nil {
		c.object.CompareAndSwap(nil, new(Semaphore))
	}
	return c.object.Load()
}

// HasKernelObject reports whether the section has ever been contended.
// Context: any.
func (c *CriticalSection) HasKernelObject() bool {
	seam.Note(seam.Inspect, seam.Mutex, &c.tag)
	return c.object.Load() != nil
}

// Held reports whether the caller is inside.
// Context: any.
func (c *CriticalSection) Held() bool {
	return c.owner.Load() == wordOf(sched.Current()) && !sched.InInterrupt()
}
