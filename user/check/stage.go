package check

import (
	"cmp"
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"slices"
)

// The stage is where paused threads are held. The one whose turn is next keeps
// looking, until the scheduler has nothing active but guests of the stage.

const pollTime = 100 * sched.Microsecond

// A guest is a thread that is held, or that has been seen spinning.
type guest struct {
	thread   *sched.Thread
	keepsCPU bool // No other thread can run on its CPU meanwhile.
	atRest   bool // A spinner must go round twice, to show that it has looked since the last change.
}

var stage struct {
	guard     sched.Guard // Guards the fields below.
	held      []guest
	parked    sched.WaitQueue // Held threads that may sleep, and whose turn is not next.
	spinners  []guest
	last      int // The ID of the thread that was last let go.
	holds     int // How many there have been.
	fruitless int // Calls of Spin since a thread last got anywhere.
	spent     [256]struct{ id, pauses int }
	listening seam.Subscription // While any thread is held.
}

func maySleep() bool { return sched.PreemptCount() == 0 && arch.InterruptsEnabled() }

func preemptible() bool { return maySleep() && sched.PreemptionModel() == sched.PreemptFull }

// hold returns when the others are at rest and it is the caller's turn.
func hold(sleep bool) {
	me := guest{thread: sched.Current(), keepsCPU: !sleep && !preemptible(), atRest: true}
	// Without the seam, spinners cannot be seen. Only then does time come into it.
	giveUp := sched.Forever
	if !seam.On {
		giveUp = sched.Deadline(sched.Second)
	}
	stage.guard.Lock()
	if len(stage.held) == 0 {
		stage.listening = seam.Subscribe(overhear, showsSpinning)
	}
	stage.held, stage.spinners = append(stage.held, me), stage.spinners[:0]
	stage.holds++
	for !mayGo(me) && sched.Now() < giveUp {
		switch {
		case !sleep:
			stage.guard.Unlock()
			kickIdleCPUs()
			busy(pollTime / 10)
		case nextInTurn() == me.thread:
			stage.guard.Unlock()
			sched.Sleep(pollTime)
		default:
			stage.parked.Sleep(&stage.guard, seam.Sleep, nil)
		}
		stage.guard.Lock()
	}
	stage.held, stage.spinners, stage.last = without(stage.held, me.thread), stage.spinners[:0], me.thread.ID()
	if len(stage.held) == 0 {
		stage.listening.Cancel()
	} else if next := nextInTurn(); stage.parked.Remove(next) {
		stage.parked.Wake(next)
	}
	stage.guard.Unlock()
}

// nextInTurn returns the held thread that was started soonest after the one last let go.
func nextInTurn() *sched.Thread {
	turn := func(g guest) uint { return uint(g.thread.ID() - stage.last - 1) } // Earlier IDs wrap round.
	return slices.MinFunc(stage.held, func(a, b guest) int { return cmp.Compare(turn(a), turn(b)) }).thread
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
	if me.keepsCPU && cpusKept >= sched.CPUs() {
		return true // There is no CPU left for anybody else.
	}
	// Unless it is parked, a guest counts as active once: it is either running, or asleep with a timer.
	return nextInTurn() == me.thread && sched.Activity() <= resting-stage.parked.Len()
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

func showsSpinning(op seam.Op, kind seam.Kind) bool {
	return op == seam.Spin && !kind.Sleeps() || op == seam.Yield || op == seam.Acquired && kind != seam.Guard
}

// overhear listens to the seam while threads are held, to learn who spins.
func overhear(e seam.Event) {
	op := e.Op
	if op == seam.Acquired && len(stage.spinners) == 0 || sched.InInterrupt() {
		return
	}
	spins := op != seam.Acquired
	me := guest{thread: sched.Current(), keepsCPU: op == seam.Spin && !preemptible()}
	stage.guard.Lock()
	me.atRest = slices.ContainsFunc(stage.spinners, func(g guest) bool { return g.thread == me.thread })
	stage.spinners = without(stage.spinners, me.thread)
	if spins {
		stage.spinners = append(stage.spinners, me)
	}
	stage.guard.Unlock()
}

// without is not slices.DeleteFunc, whose writes the race detector would take for the program's.
func without(guests []guest, t *sched.Thread) []guest {
	kept := guests[:0]
	for _, g := range guests {
		if g.thread != t {
			kept = append(kept, g)
		}
	}
	return kept
}
