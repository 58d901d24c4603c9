package check

import (
	"interlock/kernel/report"
	"interlock/sched"
)

// A race's window is a few instructions wide, so `interlock run` would seldom
// hit it. The functions here hold a thread in the window. They wait for a state
// and not for a time, so the schedule is the same on a fast host and a slow one.
// They order no memory accesses, and under the explorer they do nothing.

const (
	pausesEach = 8   // After so many, a thread runs at full speed.
	spinLimit  = 100 // So many fruitless turns in a row mean no progress.
)

// Pause stands for a long delay at this point, such as a page fault. It holds the
// caller until every other thread has blocked, ended or paused, or is spinning
// in a primitive or on sched.Yield. Paused threads then go on one at a time, in
// turn, in the order in which they were started. Only a thread's first 8 pauses count.
// Context: threads only. Where the caller may not sleep, it is Linger.
func Pause() {
	if !Exploring() && spendPause() {
		hold(maySleep())
	}
}

// Linger is Pause for a thread that keeps its CPU, as if it were computing. So
// another thread gets into the window only if the machine allows it: on another
// CPU, or by preempting the caller.
// Context: threads only.
func Linger() {
	if !Exploring() && spendPause() {
		hold(false)
	}
}

// Spin is the body of a busy wait in the enter function of CriticalSection. It
// pauses, and if no thread is left that could end the wait, the run ends with
// the verdict `no-progress` instead of a timeout.
// Context: threads only; may sleep.
func Spin() {
	if Exploring() {
		return
	}
	stage.guard.Lock()
	stage.fruitless++
	stuck := stage.fruitless > spinLimit*(1+len(stage.held))
	stage.guard.Unlock()
	if stuck {
		fail(report.NoProgress, "spins for ever, although the critical section is free: every other thread has left or waits too.",
			"A thread that wants to enter must not depend on one that stays away, and those that ask together must let one in.")
	}
	hold(maySleep())
}

// spendPause reports whether the caller has a pause left.
func spendPause() bool {
	id := sched.Current().ID()
	spent := &stage.spent[id%len(stage.spent)]
	if spent.id == id && spent.pauses == pausesEach { // No lock, so that spent pauses cost nothing.
		return false
	}
	stage.guard.Lock()
	defer stage.guard.Unlock()
	if spent.id != id {
		spent.id, spent.pauses = id, 0
	}
	spent.pauses++
	stage.fruitless = 0
	return true
}
