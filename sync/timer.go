package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Timer is an event that the clock sets. Make it with NewTimer.
type Timer struct {
	flag

	// Guarded by dispatcherGuard.
	alarm       sched.Timer
	running     bool
	due, period sched.Duration
}

// minPeriod leaves the CPU time for something other than the timer's interrupts.
const minPeriod = 100 * sched.Microsecond

// NewTimer returns a timer that is neither set nor running.
func NewTimer(reset ResetMode) *Timer {
	t := new(Timer)
	t.alarm.Do = t.expire
	t.create(reset)
	return t
}

// Start resets the timer, and has the clock set it once after delay.
// Context: any.
func (t *Timer) Start(delay sched.Duration) { t.start(delay, 0) }

// StartPeriodic resets the timer, and has the clock set it after every period,
// which is 100 microseconds or more, until Stop.
// Context: any.
func (t *Timer) StartPeriodic(period sched.Duration) {
	if period < minPeriod {
		seam.Misuse(seam.Dispatcher, &t.tag, "gave a period that is out of range to", "The shortest is 100 microseconds.")
	}
	t.start(period, period)
}

func (t *Timer) start(delay, period sched.Duration) {
	if t.alarm.Do == nil {
		seam.Misuse(seam.Dispatcher, &t.tag, "started the zero value of", "Make it with NewTimer.")
	}
	seam.Note(seam.Release, seam.Dispatcher, &t.tag)
	dispatcherGuard.Lock()
	t.set, t.running, t.due, t.period = false, true, sched.Deadline(delay), period
	t.alarm.Start(t.due)
	dispatcherGuard.Unlock()
}

// Stop keeps the clock from setting the timer again, and reports whether it was
// running. A timer that is set stays set.
// Context: any.
func (t *Timer) Stop() bool {
	seam.Note(seam.Inspect, seam.Dispatcher, &t.tag)
	dispatcherGuard.Lock()
	wasRunning := t.running
	t.running, t.due, t.period = false, 0, 0
	t.alarm.Stop()
	dispatcherGuard.Unlock()
	return wasRunning
}

// expire is an interrupt handler.
func (t *Timer) expire() {
	seam.Note(seam.Release, seam.Dispatcher, &t.tag)
	dispatcherGuard.Lock()
	// Another CPU may have stopped or restarted the timer since the alarm went off.
	if t.running && (seam.Steered() || sched.Now() >= t.due) {
		t.raise()
		t.running, t.due = t.period > 0, t.nextDue()
		if t.running {
			t.alarm.Start(t.due)
		}
	}
	dispatcherGuard.Unlock()
}

// nextDue keeps to the beat, and skips the periods that have been missed.
func (t *Timer) nextDue() sched.Duration {
	switch {
	case t.period == 0:
		return 0
	case seam.Steered(): // To read the explorer's clock would set it going.
		return sched.Deadline(t.period)
	}
	return t.due + ((sched.Now()-t.due)/t.period+1)*t.period
}
