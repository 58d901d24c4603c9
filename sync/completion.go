package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Completion tells threads that some work is done, as in Linux. Waiters are
// served by priority, and in order of arrival among equals. In the zero value,
// nothing is done yet.
type Completion struct {
	named

	guard   sched.Guard // Guards the fields below.
	done    int         // Calls of Complete that no Wait has used up, or forGood.
	waiters sched.WaitQueue
}

const forGood = -1

// Complete ends one Wait, now or later.
// Context: any.
func (c *Completion) Complete() {
	seam.Note(seam.Release, seam.Completion, &c.tag)
	c.guard.Lock()
	if c.waiters.WakeOne() == nil && c.done != forGood {
		c.done++
	}
	c.guard.Unlock()
}

// CompleteAll ends every Wait, now and until Reset.
// Context: any.
func (c *Completion) CompleteAll() {
	seam.Note(seam.Release, seam.Completion, &c.tag)
	c.guard.Lock()
	c.done = forGood
	c.waiters.WakeAll()
	c.guard.Unlock()
}

// Reset forgets what has been completed.
// Context: any.
func (c *Completion) Reset() {
	seam.Note(seam.Inspect, seam.Completion, &c.tag)
	c.guard.Lock()
	c.done = 0
	c.guard.Unlock()
}

// Wait sleeps until the work is done.
// Context: threads only; may sleep.
func (c *Completion) Wait() { c.waitUntil(sched.Forever) }

// TryWait is Wait if that need not sleep, and reports whether the work was done.
// Context: any.
func (c *Completion) TryWait() bool { return c.waitUntil(noWait) }

// WaitFor is Wait with a timeout, and reports whether the work was done in time.
// Context: threads only; may sleep.
func (c *Completion) WaitFor(timeout sched.Duration) bool {
	return c.waitUntil(sched.Deadline(timeout))
}

func (c *Completion) waitUntil(deadline sched.Duration) bool {
	r := begin(seam.Completion, &c.tag, 0, deadline)
	c.guard.Lock()
	done := c.done != 0
	if c.done > 0 {
		c.done--
	} else if !done && r.sleep(&c.waiters, &c.guard) {
		return r.end(true)
	}
	c.guard.Unlock()
	return r.end(done)
}
