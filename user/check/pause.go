package check

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/report"
	"interlock/sched"
	"slices"
)

// A race's window is a few instructions wide, so `interlock run` would seldom
// hit it. The functions here hold a thread in the window. They wait for a state
// and not for a time, so the schedule is the same on a fast host and a slow one.
// They order no memory accesses, and under the explorer they do nothing.

const (
	pausesEach = 8                       // After so many, a thread runs at full speed.
	spinLimit  = 100                     // So many fruitless turns in a row mean no progress.
	pollTime   = 100 * sched.Microsecond // How long a paused thread sleeps between looks.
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

// A guest is a thread that is held, or that has been seen spinning.
type guest struct {
	id       int
	keepsCPU bool // No other thread can run on its CPU meanwhile.
	atRest   bool // A spinner must go round twice, to show that it has looked since the last change.
}

var stage struct {
	guard     sched.Guard // Guards the fields below.
	held      []guest
	spinners  []guest
	last      int // The ID of the thread that was last let go.
	holds     int // How many there have been.
	fruitless int // Calls of Spin since a thread last got anywhere.
	spent     [256]struct{ id, pauses int }
	listener  func(seam.Event) // The one that overhear stands in front of.
}

func maySleep() bool { return sched.PreemptCount() == 0 && arch.InterruptsEnabled() }

func preemptible() bool { return maySleep() && sched.PreemptionModel() == sched.PreemptFull }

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

// hold returns when the others are at rest and it is the caller's turn.
func hold(sleep bool) {
	me := guest{id: sched.Current().ID(), keepsCPU: !sleep && !preemptible(), atRest: true}
	// Without the seam, spinners cannot be seen. Only then does time come into it.
	giveUp := sched.Forever
	if !seam.On {
		giveUp = sched.Deadline(sched.Second)
	}
	stage.guard.Lock()
	if len(stage.held) == 0 {
		stage.listener, seam.Listener = seam.Listener, overhear
	}
	stage.held, stage.spinners = append(stage.held, me), stage.spinners[:0]
	stage.holds++
	for !mayGo(me) && sched.Now() < giveUp {
		stage.guard.Unlock()
		if sleep {
			sched.Sleep(pollTime)
		} else {
			kickIdleCPUs()
			busy(pollTime / 10)
		}
		stage.guard.Lock()
	}
	stage.held, stage.spinners, stage.last = without(stage.held, me.id), stage.spinners[:0], me.id
	if len(stage.held) == 0 {
		seam.Listener = stage.listener
	}
	stage.guard.Unlock()
}

// kickIdleCPUs makes them look for threads that are queued behind the caller.
// That is the tick's job, but with interrupts off there is none.
func kickIdleCPUs() {
	for cpu := range sched.CPUs() {
		if t := sched.RunningOn(cpu); t != nil && t.IsIdle() && !arch.InterruptsEnabled() {
			arch.Interrupt(cpu, arch.VectorKick)
		}
	}
}

func busy(d sched.Duration) {
	for until := sched.Deadline(d); sched.Now() < until; {
	}
}

// mayGo reports whether nobody else can get further, and the turn is me's.
func mayGo(me guest) bool {
	resting, cpusKept := 0, 0
	for _, guests := range [][]guest{stage.held, stage.spinners} {
		for _, g := range guests {
			if g.atRest {
				resting++
			}
			if g.atRest && g.keepsCPU {
				cpusKept++
			}
		}
	}
	noCPULeft := cpusKept >= sched.CPUs()
	// A held thread counts as active once: it is either running, or asleep with a timer.
	if !noCPULeft && sched.Activity() > resting {
		return false
	}
	turn := func(g guest) uint { return uint(g.id - stage.last - 1) } // IDs up to last wrap round.
	return !slices.ContainsFunc(stage.held, func(g guest) bool {
		return turn(g) < turn(me) && (g.keepsCPU || !noCPULeft)
	})
}

// overhear listens to the seam while threads are held, to learn who spins.
func overhear(e seam.Event) {
	if stage.listener != nil {
		stage.listener(e)
	}
	spins := e.Op == seam.Spin && !e.Kind.Sleeps() || e.Op == seam.Yield
	if !spins && (e.Op != seam.Acquired || len(stage.spinners) == 0) || e.Kind == seam.Guard || sched.InInterrupt() {
		return
	}
	me := guest{id: sched.Current().ID(), keepsCPU: e.Op == seam.Spin && !preemptible()}
	stage.guard.Lock()
	me.atRest = slices.ContainsFunc(stage.spinners, func(g guest) bool { return g.id == me.id })
	if stage.spinners = without(stage.spinners, me.id); spins {
		stage.spinners = append(stage.spinners, me)
	}
	stage.guard.Unlock()
}

func without(guests []guest, id int) []guest {
	return slices.DeleteFunc(guests, func(g guest) bool { return g.id == id })
}
