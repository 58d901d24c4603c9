//go:build interlock

package std

import (
	"interlock/kernel/std/bubble"
	"interlock/kernel/std/channel"
	"interlock/sched"
	"time"
	"unsafe"
)

// Package time is the stock one. These are its clock and its timers.

// bootTime is 2026-01-01 00:00:00 UTC, in Unix seconds. Every run starts at the
// same moment, so that a seed repeats a run even if it reads the date.
const bootTime = 1_767_225_600

// bubbleTime is 2000-01-01 00:00:00 UTC, where the clock of every synctest bubble starts.
const bubbleTime = 946_684_800

// monotonic adds 1 to the time, since package time takes 0 for no reading.
//
//go:linkname monotonic time.runtimeNano
func monotonic() int64 {
	if b := bubble.Current(); b != nil {
		return int64(b.Now()) + 1
	}
	return int64(sched.Deadline(0)) + 1
}

func moment(monotonic int64) sched.Duration { return sched.Duration(monotonic - 1) }

//go:linkname now time.runtimeNow
func now() (seconds int64, nanoseconds int32, mono int64) {
	if b := bubble.Current(); b != nil {
		return bubbleTime + int64(b.Now()/sched.Second), int32(b.Now() % sched.Second), 0
	}
	mono = int64(sched.Now()) + 1
	return bootTime + mono/1e9, int32(mono % 1e9), mono
}

//go:linkname inBubble time.runtimeIsBubbled
func inBubble() bool { return bubble.Current() != nil }

//go:linkname sleep time.Sleep
func sleep(d time.Duration) {
	if b := bubble.Current(); b != nil {
		b.Sleep(sched.Duration(d))
	} else {
		sched.Sleep(sched.Duration(d))
	}
}

// A timer is a time.Timer or a time.Ticker, whose fields come first.
type timer struct {
	_           <-chan time.Time
	initialised bool

	channel *channel.Channel // It keeps the time itself. Nil for AfterFunc,
	call    alarm            // which uses this.
}

// An alarm is a sched.Timer or a bubble.Call.
type alarm interface {
	Start(when sched.Duration)
	Stop() (wasPending bool)
}

//go:linkname newTimer time.newTimer
func newTimer(when, period int64, _ func(any, uintptr, int64), arg any, c *channel.Channel) *timer {
	t := &timer{initialised: true, channel: c}
	switch b := bubble.Current(); {
	case c != nil && b != nil:
		c.MakeTimer(stampInBubble)
	case c != nil:
		c.MakeTimer(stamp)
	case b != nil:
		t.call = &bubble.Call{Bubble: b, Do: arg.(func())}
	default:
		t.call = &sched.Timer{Do: func() { goStatement(arg.(func())) }}
	}
	resetTimer(t, when, period)
	return t
}

// stamp writes the time.Time of a moment.
func stamp(to unsafe.Pointer, when sched.Duration) {
	now := time.Now()
	*(*time.Time)(to) = now.Add(time.Duration(when - moment(now.UnixNano()-bootTime*1e9)))
}

func stampInBubble(to unsafe.Pointer, when sched.Duration) {
	*(*time.Time)(to) = time.Unix(bubbleTime, int64(when))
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
