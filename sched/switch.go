package sched

import (
	"interlock/arch"
	"interlock/arch/seam"
)

// Yield lets the other ready threads of the caller's priority run first. It
// never gives way to a less urgent one.
// Context: threads only, holding no spinlock.
func Yield() {
	seam.Note(seam.Yield, seam.Thread, &Current().tag)
	reschedule()
}

// reschedule puts the current thread back in the queue, and runs the best one.
func reschedule() {
	if steered() {
		return
	}
	t := Current()
	flags := arch.DisableInterrupts()
	q := t.home.Load() // A running thread's home cannot change.
	q.lock.Lock()
	if t.affinity.Has(q.cpu) {
		q.push(t)
	} else {
		t.state, q.departed = moving, t
	}
	q.switchAway()
	arch.RestoreInterrupts(flags)
}

// switchAway runs the next thread, and returns when the caller is chosen again.
// The caller has masked interrupts, locked q and set its own new state. The
// thread that we switch to unlocks q.
func (q *runQueue) switchAway() {
	prev, next := q.current, q.pop()
	prev.task.NeedResched = false
	next.state, q.sliceLeft = Running, sliceTicks
	if next != prev {
		seam.Note(seam.Switch, seam.Thread, &next.tag)
		prev.switches++
		q.current = next
		arch.Switch(&next.task)
	}
	prev.finishSwitch()
}

// finishSwitch is the first thing that a thread does when it gets a CPU, which
// may not be the one that it left. It also does for the previous thread what
// could not be done while standing on that thread's stack.
func (t *Thread) finishSwitch() {
	if q := t.home.Load(); q.departed == nil {
		q.lock.Unlock()
	} else {
		q.seeOff()
	}
}

// seeOff moves or frees the thread that has departed, and unlocks q.
//
//go:noinline so that finishSwitch stays small.
func (q *runQueue) seeOff() {
	departed := q.departed
	q.departed = nil
	if departed.state == moving {
		q.place(departed)
		return
	}
	q.lock.Unlock()
	departed.task.Retire()
	activity.Add(-1)
}
