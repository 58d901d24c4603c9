package sched

import (
	"interlock/arch"
	"interlock/arch/seam"
)

// A Duration is a span in nanoseconds, like time.Duration. A moment is the
// Duration from boot until then.
type Duration int64

// Units of time, and the moment that never comes.
const (
	Microsecond Duration = 1000
	Millisecond          = 1000 * Microsecond
	Second               = 1000 * Millisecond

	Forever Duration = 1<<63 - 1
)

// Now returns the time since boot.
func Now() Duration {
	if steered() {
		return director.Now()
	}
	return Duration(arch.Nanoseconds())
}

// Deadline returns the moment that is timeout from now.
func Deadline(timeout Duration) Duration {
	now := Now()
	return now + min(max(timeout, 0), Forever-now)
}

// Sleep blocks for at least d. If that is not positive it returns at once.
// Context: threads only; may sleep.
func Sleep(d Duration) { SleepUntil(Deadline(d)) }

// SleepUntil blocks until a moment has come.
// Context: threads only; may sleep.
func SleepUntil(moment Duration) {
	MightSleep(seam.Sleep, nil, seam.Timed)
	if moment > Now() {
		PrepareToBlock(seam.Sleep, nil)
		BlockUntil(moment)
	}
}
