//go:build interlock

package channel

import (
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// A timer makes its channel ready once a moment has come. Nothing runs at that
// moment: a receiver looks at the clock, and sleeps no longer than until then.
// So a timer that nobody waits for costs nothing, and hides no deadlock.
type timer struct {
	due    sched.Duration // Forever if it is stopped, or has been received.
	period sched.Duration // 0 unless it is a ticker.
	stamp  func(to unsafe.Pointer, when sched.Duration)
}

// MakeTimer turns a new channel into that of a stopped timer. stamp writes the
// element that stands for a moment.
func (c *Channel) MakeTimer(stamp func(to unsafe.Pointer, when sched.Duration)) {
	c.timer, c.capacity = &timer{due: sched.Forever, stamp: stamp}, 0
}

// SetTimer makes the channel ready at due, and then every period unless that is
// 0. It reports whether an earlier setting had yet to be received.
// Context: any.
func (c *Channel) SetTimer(due, period sched.Duration) (wasPending bool) {
	seam.NoteAs(seam.Release, seam.Channel, &c.tag, seam.Timed)
	c.guard.Lock()
	wasPending = c.timer.due != sched.Forever
	c.timer.due, c.timer.period = due, period
	for w := c.receivers.claim(); w != nil; w = c.receivers.claim() {
		w.wake(notReady) // It goes back to sleep with the new deadline.
	}
	c.guard.Unlock()
	return wasPending
}

// StopTimer is SetTimer for a moment that never comes.
func (c *Channel) StopTimer() (wasPending bool) { return c.SetTimer(sched.Forever, 0) }

func (t *timer) tryReceive(value unsafe.Pointer, now sched.Duration) outcome {
	if now < t.due {
		return notReady
	}
	if value != nil {
		t.stamp(value, t.due)
	}
	switch {
	case t.period == 0:
		t.due = sched.Forever
	case seam.Steered(): // The explorer's clock may stand still, and then so must this.
		t.due = sched.Deadline(t.period)
	default:
		last := now - (now-t.due)%t.period // Ticks that were missed are dropped.
		t.due = last + min(t.period, sched.Forever-last)
	}
	return passed
}

// deadline returns when the first of the selection's timers is due.
func (s *selection) deadline() sched.Duration {
	first := sched.Forever
	for _, c := range s.guards {
		if c.timer != nil {
			first = min(first, c.timer.due)
		}
	}
	return first
}

// now returns the time, or 0 if none of the selection's timers is due.
func (s *selection) now() sched.Duration {
	if first := s.deadline(); first != sched.Forever && sched.Due(first) {
		return max(first, sched.Deadline(0))
	}
	return 0
}
