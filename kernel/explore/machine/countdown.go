//go:build interlock

package machine

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/kernel/explore/snapshot"
	"interlock/kernel/std/channel"
	"interlock/sched"
	"unsafe"
)

// With the clock standing still, a timer's channel may be ready or not at any step. That
// is too free for a program that can see a timer not being ready: after a sleep of 2 s, a
// timer of 1 s that was set before it must be. So for such a program we count down the
// most time that each timer can have left. Nothing here is absolute, so loops stay cycles.

// maxCountdowns is the most timers' channels that can be pending, in a program that polls them.
const maxCountdowns = protocol.MaxTimers

// A promise says how much time each timer will have left at most, once some wait has
// ended. An entry is that plus 1, or 0 for a timer that was set after the wait began.
type promise [maxCountdowns]sched.Duration

type countdowns struct {
	timers   [maxCountdowns]uintptr // Addresses, inverted so that a timer can still become garbage.
	left     [maxCountdowns]sched.Duration
	ofTimer  [maxCountdowns]promise
	ofThread [MaxThreads]promise
}

// searchedCountdowns is the size of the blocks that hold all but the promises of the extra slots.
const searchedCountdowns = (unsafe.Offsetof(countdowns{}.ofThread) + SearchedThreads*unsafe.Sizeof(promise{}) + snapshot.BlockSize - 1) &^ (snapshot.BlockSize - 1)

func (m *Machine) countsDown() bool { return m.Features&(PollsTimers|ReadsClock) == PollsTimers }

// timer returns the one in an entry, or nil if there is none or it has been collected.
func (c *countdowns) timer(i int) *channel.Timer {
	if t := arch.At[channel.Timer](^c.timers[i]); c.timers[i] != 0 && t.Key == c.timers[i] {
		return t
	}
	return nil
}

func (c *countdowns) find(t *channel.Timer) int {
	for i := range c.timers {
		if c.timer(i) == t {
			return i
		}
	}
	return -1
}

func (c *countdowns) drop(i int) {
	c.timers[i], c.left[i], c.ofTimer[i] = 0, 0, promise{}
	for j := range c.ofTimer {
		c.ofTimer[j][i] = 0
	}
	for j := range theMachine.slots {
		c.ofThread[j][i] = 0
	}
}

// begin makes the promise of a wait that starts now.
func (c *countdowns) begin(p *promise, length sched.Duration) {
	for i := range c.timers {
		if c.timers[i] != 0 {
			p[i] = 1 + max(c.left[i]-max(length, 0), 0)
		}
	}
}

// keep keeps the promise of a wait that has ended. A timer with no time left is due from then on.
func (c *countdowns) keep(p *promise, now sched.Duration) {
	for i := range c.timers {
		if p[i] != 0 {
			c.left[i] = min(c.left[i], p[i]-1)
		}
		if t := c.timer(i); t != nil && c.left[i] == 0 {
			t.Due = now
			c.drop(i)
		} else if t == nil && c.timers[i] != 0 {
			c.drop(i)
		}
	}
}

// timekeeper answers the calls of timers' channels, which come from the running thread.
type timekeeper struct{}

func (timekeeper) Set(t *channel.Timer) {
	m, c := theMachine, &theMachine.countdowns
	m.leavePrelude()
	m.UsesTime = true
	if !m.countsDown() {
		return
	}
	if !m.watchesCountdowns {
		m.include(unsafe.Pointer(c), searchedCountdowns)
		m.watchesCountdowns = true
	}
	t.Key = 0
	c.keep(&promise{}, m.clock.now) // That drops the entries of t and of garbage.
	if t.Due == sched.Forever || t.Due <= m.clock.now {
		return
	}
	i := c.find(nil)
	if i < 0 {
		m.endSchedule(TooManyTimers)
	}
	c.begin(&c.ofTimer[i], t.Due-m.clock.now)
	t.Key = ^uintptr(unsafe.Pointer(t))
	c.timers[i], c.left[i] = t.Key, t.Due-m.clock.now
}

func (timekeeper) Polled() { theMachine.seenFeatures |= PollsTimers }

func (k timekeeper) Fire(t *channel.Timer) (now sched.Duration) {
	m, c := theMachine, &theMachine.countdowns
	m.reach(t.Due)
	t.Due = min(t.Due, m.clock.now)
	if m.countsDown() {
		k.countFrom(t, c.find(t))
	}
	return m.clock.now
}

// countFrom follows the firing of a timer whose entry is i, or -1 if it was known to be due.
func (k timekeeper) countFrom(t *channel.Timer, i int) {
	m, c := theMachine, &theMachine.countdowns
	var kept promise
	if i >= 0 {
		kept = c.ofTimer[i]
		c.drop(i)
		c.keep(&kept, m.clock.now)
	}
	t.Key = 0
	if t.Period == 0 {
		return
	}
	// The next tick comes after now, and a period or more after the last one.
	i = c.find(nil)
	if i < 0 {
		m.endSchedule(TooManyTimers)
	}
	next := &c.ofTimer[i]
	c.begin(next, 0)
	for j := range next {
		if next[j] != 0 && kept[j] != 0 {
			next[j] = min(next[j], max(kept[j]-t.Period, 1))
		}
	}
	t.Key = ^uintptr(unsafe.Pointer(t))
	c.timers[i], c.left[i] = t.Key, t.Period
}

func (timekeeper) WantsTime() bool {
	m := theMachine
	for _, returnTo := range m.callers(16) {
		if !m.ownerOf(returnTo).isKernel() {
			return !inRanges(m.BareRanges, returnTo)
		}
	}
	return true
}

// beginWait notes that a thread or a handler will go on at a deadline, unless something comes first.
func (m *Machine) beginWait(t *thread, deadline sched.Duration) {
	m.UsesTime = m.UsesTime || deadline > m.clock.now
	if m.Features&ReadsClock != 0 || m.VirtualClock || !m.begun {
		t.deadline = deadline
	} else if m.countsDown() {
		m.countdowns.begin(&m.countdowns.ofThread[t.slot()], deadline-m.clock.now)
	}
}

// endWait notes that it goes on, and whether that is because the deadline has passed.
func (m *Machine) endWait(t *thread, expired bool) {
	if expired {
		m.reach(t.deadline)
	}
	t.deadline = 0
	if p := &m.countdowns.ofThread[t.slot()]; m.countsDown() {
		if expired {
			m.countdowns.keep(p, m.clock.now)
		}
		*p = promise{}
	}
}
