//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"internal/abi"
	"internal/runtime/atomic"
	"unsafe"
)

// A Cond is a condition variable with Mesa semantics: a waiter must check its
// condition again.
type Cond struct {
	tag seam.Tag

	// L is held while the condition is looked at or changed.
	L Locker

	home uintptr // Its address when it was first used. Set once, atomically.

	guard       sched.Guard // Guards the list and its tickets.
	first, last *ticket
}

// A ticket is a waiter's place in line, on that thread's stack. The thread
// cannot join a wait queue straight away, since L.Unlock may itself sleep.
type ticket struct {
	next   *ticket
	called bool
	holder sched.WaitQueue
}

// NewCond returns a condition variable that goes with l.
func NewCond(l Locker) *Cond {
	c := &Cond{L: l}
	seam.Note(seam.Create, seam.Condition, &c.tag)
	return c
}

// Wait unlocks L, sleeps until it is signalled, and locks L again.
func (c *Cond) Wait() {
	sched.MightSleep(seam.Condition, &c.tag, 0)
	c.refuseCopy()
	if m, ok := c.L.(*Mutex); ok && !m.locked {
		seam.Misuse(seam.Condition, &c.tag, "waited, without holding its lock, on",
			"Lock L first. Without it, a signal can fall between a waiter's test and its Wait.")
	}
	c.unlockAndSleep()
	seam.Note(seam.Acquired, seam.Condition, &c.tag)
	c.L.Lock()
}

// refuseCopy panics, as Go does, if c was copied from a Cond that had been used.
func (c *Cond) refuseCopy() {
	here := uintptr(unsafe.Pointer(c))
	if !atomic.Casuintptr(&c.home, 0, here) && c.home != here {
		panic("sync.Cond is copied")
	}
}

func (c *Cond) unlockAndSleep() {
	t := (*ticket)(abi.NoEscape(unsafe.Pointer(&ticket{})))
	c.join(t) // Before L is free, so no signal that follows a change can miss us.
	defer c.withdraw(t)
	c.L.Unlock()
	c.guard.Lock()
	if t.called {
		c.guard.Unlock()
	} else {
		t.holder.Sleep(&c.guard, seam.Condition, &c.tag)
	}
}

func (c *Cond) join(t *ticket) {
	c.guard.Lock()
	if c.last == nil {
		c.first = t
	} else {
		c.last.next = t
	}
	c.last = t
	c.guard.Unlock()
}

// withdraw takes a ticket out of the line, where it still is if L.Unlock panicked.
func (c *Cond) withdraw(t *ticket) {
	c.guard.Lock()
	if !t.called {
		c.last = nil
		for link := &c.first; *link != nil; {
			if *link == t {
				*link = t.next
			} else {
				c.last, link = *link, &(*link).next
			}
		}
	}
	c.guard.Unlock()
}

// Signal wakes the thread that has waited longest, if any.
func (c *Cond) Signal() { c.call(false) }

// Broadcast wakes every waiting thread.
func (c *Cond) Broadcast() { c.call(true) }

func (c *Cond) call(all bool) {
	seam.Note(seam.Release, seam.Condition, &c.tag)
	c.refuseCopy()
	c.guard.Lock()
	for more := true; more && c.first != nil; more = all {
		t := c.first
		c.first = t.next
		if c.first == nil {
			c.last = nil
		}
		t.next, t.called = nil, true
		t.holder.WakeOne()
	}
	c.guard.Unlock()
}
