package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// noWait is the deadline of a Try form, as sched.Forever is that of a plain one.
const noWait sched.Duration = -1

// A request is one call that may have to sleep. With it, the plain, try and
// timed forms of an operation share their code and their reports.
type request struct {
	kind     seam.Kind
	mode     seam.Mode
	tag      *seam.Tag
	deadline sched.Duration
}

// begin reports an attempt, and returns the request that stands for it.
func begin(kind seam.Kind, tag *seam.Tag, mode seam.Mode, deadline sched.Duration) request {
	r := request{kind, mode | modeOf(deadline), tag, deadline}
	seam.NoteAs(seam.Attempt, kind, tag, r.mode)
	offerCPU(deadline)
	return r
}

// offerCPU makes every operation that might sleep a preemption point.
func offerCPU(deadline sched.Duration) {
	if deadline != noWait {
		sched.PreemptionPoint()
	}
}

// end reports how the request ended, and returns granted.
func (r request) end(granted bool) bool {
	seam.NoteAs(outcome(granted), r.kind, r.tag, r.mode)
	return granted
}

// sleep waits in a queue, whose guard the caller holds. If a waker grants the
// request, it returns true with the guard unlocked. If time runs out first, it
// returns false with the guard held, so that the caller can withdraw unseen.
func (r request) sleep(queue *sched.WaitQueue, guard *sched.Guard) bool {
	if r.deadline == sched.Forever {
		queue.Sleep(guard, r.kind, r.tag)
		return true
	}
	if expired(r.deadline) || !queue.SleepUntil(guard, r.kind, r.tag, r.deadline) {
		return false
	}
	guard.Unlock()
	return true
}

func expired(deadline sched.Duration) bool {
	return deadline == noWait || deadline != sched.Forever && deadline <= sched.Deadline(0)
}

func modeOf(deadline sched.Duration) seam.Mode {
	switch deadline {
	case sched.Forever:
		return 0
	case noWait:
		return seam.Try
	}
	return seam.Timed
}

func outcome(granted bool) seam.Op {
	if granted {
		return seam.Acquired
	}
	return seam.GaveUp
}

// jointIf marks each object of an operation but the first.
func jointIf(later bool) seam.Mode {
	if later {
		return seam.Joint
	}
	return 0
}
