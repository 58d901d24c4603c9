//go:build interlock

package bubble

import (
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// Now returns the time since the bubble was made.
func (b *Bubble) Now() sched.Duration { return b.now }

// BlockUntil is sched.BlockUntil on the bubble's clock, for a member. inside says that
// no thread outside the bubble can end the wait.
func (b *Bubble) BlockUntil(deadline sched.Duration, inside bool) {
	m := caller()
	m.deadline, m.waitsInside = deadline, inside // The keeper looks only once we are blocked.
	sched.Block()
	b.guard.Lock() // The keeper may be waking the due. After this, it cannot take us for one.
	m.deadline, m.waitsInside = sched.Forever, false
	b.guard.Unlock()
	seam.Access(seam.Loaded, unsafe.Pointer(m), 1)
}

// Sleep blocks a member until the bubble's clock has moved on by d.
func (b *Bubble) Sleep(d sched.Duration) {
	sched.MightSleep(seam.Sleep, nil, seam.Timed)
	if d > 0 {
		sched.PrepareToBlock(seam.Sleep, nil)
		b.BlockUntil(b.now+min(d, sched.Forever-1-b.now), true)
	}
}

// A Call is a timer that starts a thread in a bubble.
type Call struct {
	Bubble *Bubble
	Do     func()

	// Guarded by the bubble's guard.
	when sched.Duration
	next *Call
}

// Start sets a stopped call for a moment of its bubble's.
func (c *Call) Start(when sched.Duration) {
	b := c.Bubble
	if when <= b.now {
		b.Spawn("", c.Do)
		return
	}
	b.guard.Lock()
	c.when = when
	*b.linkTo(nil) = c
	b.guard.Unlock()
}

// Stop cancels the call, and reports whether it was pending.
func (c *Call) Stop() (wasPending bool) { return c.takeBy(sched.Forever) }

// takeIfDue is Stop for the keeper. A member that has just woken may have stopped or reset the call.
func (c *Call) takeIfDue() bool { return c.takeBy(c.Bubble.now) }

// takeBy takes the call out of the list, if it is pending and no later than a moment.
func (c *Call) takeBy(moment sched.Duration) bool {
	b := c.Bubble
	seam.Note(seam.Inspect, seam.Device, nil)
	b.guard.Lock()
	defer b.guard.Unlock()
	link := b.linkTo(c)
	if *link == nil || c.when > moment {
		return false
	}
	*link, c.next = c.next, nil
	return true
}

// linkTo returns the link that leads to a call, or else the end of the list.
func (b *Bubble) linkTo(c *Call) **Call {
	link := &b.calls
	for *link != nil && *link != c {
		link = &(*link).next
	}
	return link
}

// dueCall returns a pending call whose moment has come, or nil.
func (b *Bubble) dueCall() *Call {
	b.guard.Lock()
	defer b.guard.Unlock()
	c := b.calls
	for c != nil && c.when > b.now {
		c = c.next
	}
	return c
}

// nextDeadline returns the first moment that anything in the bubble waits for.
func (b *Bubble) nextDeadline() sched.Duration {
	first := sched.Forever
	for m := b.members; m != nil; m = m.next {
		first = min(first, m.deadline)
	}
	for c := b.calls; c != nil; c = c.next {
		first = min(first, c.when)
	}
	return first
}
