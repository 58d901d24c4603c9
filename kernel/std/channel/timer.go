//go:build interlock

package channel

import (
	"interlock/arch/seam"
	"interlock/kernel/std/bubble"
	"interlock/sched"
	"unsafe"
)

// A Timer makes its channel ready once a moment has come. Nothing runs at that
// moment: a receiver looks at the clock, and sleeps no longer than until then.
// So a timer that nobody waits for costs nothing, and hides no deadlock.
type Timer struct {
	Due    sched.Duration // Forever if it is stopped, or has been received.
	Period sched.Duration // 0 unless it is a ticker.
	Key    uintptr        // The Timekeeper's own.

	stamp  func(to unsafe.Pointer, when sched.Duration)
	bubble *bubble.Bubble // Whose clock it follows, or nil.
}

// isKept reports whether the Timekeeper decides when the timer is due.
func (t *Timer) isKept() bool { return Timekeeper != nil && t.bubble == nil }

// Timekeeper is set by the explorer, under which a timer may fire at any step.
var Timekeeper interface {
	// Set hears that a timer has been started or stopped.
	Set(*Timer)
	// Polled hears that the program could tell if a timer were not yet due.
	Polled()
	// Fire makes a timer due, and returns the time.
	Fire(*Timer) (now sched.Duration)
	// WantsTime reports whether the receiver may look at the value that it gets.
	WantsTime() bool
}

// MakeTimer turns a new channel into that of a stopped timer. stamp writes the
// element that stands for a moment.
func (c *Channel) MakeTimer(stamp func(to unsafe.Pointer, when sched.Duration)) {
	c.timer, c.capacity = &Timer{Due: sched.Forever, stamp: stamp, bubble: c.bubble}, 0
}

// SetTimer makes the channel ready at due, and then every period unless that is
// 0. It reports whether an earlier setting had yet to be received.
// Context: any.
func (c *Channel) SetTimer(due, period sched.Duration) (wasPending bool) {
	seam.NoteAs(seam.Release, seam.Channel, &c.tag, seam.Timed)
	c.guard.Lock()
	wasPending = c.timer.Due != sched.Forever
	c.timer.Due, c.timer.Period = due, period
	if c.timer.isKept() {
		Timekeeper.Set(c.timer)
	}
	for w := c.receivers.claim(); w != nil; w = c.receivers.claim() {
		w.wake(notReady) // It goes back to sleep with the new deadline.
	}
	c.guard.Unlock()
	return wasPending
}

// StopTimer is SetTimer for a moment that never comes.
func (c *Channel) StopTimer() (wasPending bool) { return c.SetTimer(sched.Forever, 0) }

func (t *Timer) readiness(now sched.Duration) readiness {
	switch {
	case t.Due <= now:
		return ready
	case t.Due != sched.Forever && t.isKept():
		return mayBeDue
	}
	return mustWait
}

// receive takes the value of a timer that is due.
func (t *Timer) receive(value unsafe.Pointer, now sched.Duration) outcome {
	if t.isKept() {
		now = Timekeeper.Fire(t)
	}
	if value != nil && (!t.isKept() || Timekeeper.WantsTime()) {
		t.stamp(value, t.Due)
	}
	if t.Period == 0 {
		t.Due = sched.Forever
	} else {
		last := now - (now-t.Due)%t.Period // Ticks that were missed are dropped.
		t.Due = last + min(t.Period, sched.Forever-last)
	}
	return passed
}

// deadline returns when the first of the selection's timers is due.
func (s *Selection) deadline() sched.Duration {
	first := sched.Forever
	for _, c := range s.guards {
		if c.timer != nil {
			first = min(first, c.timer.Due)
		}
	}
	return first
}

// now returns the time, or 0 if the selection has no use for it.
func (s *Selection) now() sched.Duration {
	if s.deadline() == sched.Forever {
		return 0
	}
	if b := s.timersBubble(); b != nil {
		return b.Now()
	}
	return sched.Deadline(0)
}

// canSeeTimerPending reports whether the selection might do something that it could not if some timer
// were due: take its default in spite of its own timer, or meet a partner that such a timer had left
// asleep. A selection that would itself wait for that partner, however long, learns nothing by meeting it.
func (s *Selection) canSeeTimerPending(block bool) bool {
	timed := s.deadline() != sched.Forever
	if timed && !block {
		return true
	}
	for _, c := range s.guards {
		if (timed || !block) && c.timer == nil && c.capacity == 0 && (c.senders.hasTimed() || c.receivers.hasTimed()) {
			return true
		}
	}
	return false
}
