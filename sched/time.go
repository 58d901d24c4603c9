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
func Now() Duration { return readClock(true) }

// The explorer can leave the time out of its states as long as the program does
// not observe it. So primitives use Deadline and Due, and not Now.
func readClock(observed bool) Duration {
	if steered() {
		return director.Now(observed)
	}
	return Duration(arch.Nanoseconds())
}

// Due reports whether a moment has come.
func Due(moment Duration) bool {
	if steered() {
		return director.Due(moment)
	}
	return moment <= Now()
}

// Deadline returns the moment that is timeout from now.
func Deadline(timeout Duration) Duration {
	now := readClock(false)
	return now + min(max(timeout, 0), Forever-now)
}

// Sleep blocks for at least d. If that is not positive it returns at once.
// Context: threads only; may sleep.
func Sleep(d Duration) { SleepUntil(Deadline(d)) }

// SleepUntil blocks until a moment has come.
// Context: threads only; may sleep.
func SleepUntil(moment Duration) {
	MightSleep(seam.Sleep, nil, seam.Timed)
	if moment > readClock(false) {
		PrepareToBlock(seam.Sleep, nil)
		BlockUntil(moment)
	}
}
