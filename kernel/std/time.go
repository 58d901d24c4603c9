//go:build interlock

package std

import (
	"interlock/kernel/std/channel"
	"interlock/sched"
	"time"
	"unsafe"
)

// Package time is the stock one. These are its clock and its timers.

// bootTime is 2026-01-01 00:00:00 UTC, in Unix seconds. Every run starts at the
// same moment, so that a seed repeats a run even if it reads the date.
const bootTime = 1_767_225_600

//go:linkname monotonic time.runtimeNano
func monotonic() int64 { return int64(sched.Deadline(0)) + 1 } // Package time takes 0 for no reading.

func moment(monotonic int64) sched.Duration { return sched.Duration(monotonic - 1) }

//go:linkname now time.runtimeNow
func now() (seconds int64, nanoseconds int32, mono int64) {
	mono = int64(sched.Now()) + 1
	return bootTime + mono/1e9, int32(mono % 1e9), mono
}

//go:linkname inBubble time.runtimeIsBubbled
func inBubble() bool { return false }

//go:linkname sleep time.Sleep
func sleep(d time.Duration) { sched.Sleep(sched.Duration(d)) }

// A timer is a time.Timer or a time.Ticker, whose fields come first.
type timer struct {
	_           <-chan time.Time
	initialised bool

	channel *channel.Channel // It keeps the time itself. Nil for AfterFunc,
	call    sched.Timer      // which uses this.
}

//go:linkname newTimer time.newTimer
func newTimer(when, period int64, _ func(any, uintptr, int64), arg any, c *channel.Channel) *timer {
	t := &timer{initialised: true, channel: c}
	if c != nil {
		c.MakeTimer(stamp)
	} else {
		t.call.Do = func() { goStatement(arg.(func())) }
	}
	resetTimer(t, when, period)
	return t
}

// stamp writes the time.Time of a moment.
func stamp(to unsafe.Pointer, when sched.Duration) {
	now := time.Now()
	*(*time.Time)(to) = now.Add(time.Duration(when - moment(now.UnixNano()-bootTime*1e9)))
}

//go:linkname stopTimer time.stopTimer
func stopTimer(t *timer) (wasPending bool) {
	if t.channel != nil {
		return t.channel.StopTimer()
	}
	return t.call.Stop()
}

//go:linkname resetTimer time.resetTimer
func resetTimer(t *timer, when, period int64) (wasPending bool) {
	if t.channel != nil {
		return t.channel.SetTimer(moment(when), sched.Duration(period))
	}
	wasPending = t.call.Stop()
	t.call.Start(moment(when))
	return wasPending
}
