//go:build interlock

package trace

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
)

var checkers func(seam.Event)

// listen records an event, and only then passes it on: a checker may end the run.
func listen(e seam.Event) {
	switch {
	case e.Op-seam.Read <= seam.Update-seam.Read:
		access(e.Op, e.Address, uintptr(e.Value))
	case e.Kind == seam.Guard, e.Op == seam.Loaded, e.Op == seam.Publish:
	default:
		operation(e.Op, e.Kind, e.Mode, e.Tag, e.Value, (*seam.Tag)(e.Address))
	}
	checkers(e)
}

// operation records any event but an access. moved is the thread of a Requeue.
func operation(op seam.Op, kind seam.Kind, mode seam.Mode, tag *seam.Tag, value int, moved *seam.Tag) {
	object, after := serialOf(kind, tag, op), uint64(0)
	switch op {
	case seam.Requeue:
		after = serialOf(seam.Thread, moved, op)
	case seam.Switch:
		after = serialOf(seam.Thread, sched.Current().Tag(), op)
	default:
		after = uint64(Detail(op, kind, tag))
	}
	preemptCount := arch.Current().PreemptCount
	sched.HoldCPU()
	if r := &rings[arch.CPU()]; op != seam.Spin || !r.endsWithSpin(object) {
		r.changes++
		at := r.next()
		at.whole, at.object, at.value, at.after = false, object, uint64(value), after
		at.op, at.kind, at.mode, at.preemptCount = op, kind, mode, preemptCount
		stamp(at, placed>>(op&63)&1 != 0)
		at.whole = true
	}
	sched.ReleaseCPU()
}

// placed has the operations that get a backtrace. The others continue one that has.
const placed uint64 = 1<<seam.Attempt | 1<<seam.Release | 1<<seam.Inspect | 1<<seam.Spawn | 1<<seam.Yield |
	1<<seam.Fence | 1<<seam.Print | 1<<seam.Request | 1<<seam.Grant

// Detail returns what the host could not work out without every earlier event:
// a semaphore's free permits, or a thread's own priority.
func Detail(op seam.Op, kind seam.Kind, tag *seam.Tag) int {
	if op == seam.Spawn || op == seam.Priority {
		return sched.ThreadOf(tag).BasePriority()
	}
	return sync.Permits(kind, tag)
}

// endsWithSpin reports whether a busy wait has been recorded already. One record stands for all its rounds.
func (r *ring) endsWithSpin(object uint64) bool {
	last := &r.records[(r.count.Load()-1)&uint64(len(r.records)-1)]
	return last.op == seam.Spin && last.object == object
}
