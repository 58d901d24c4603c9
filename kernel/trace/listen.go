//go:build interlock

package trace

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks"
	"interlock/sched"
	"interlock/sync"
	"unsafe"
)

var (
	checkers                     func(seam.Event)
	findsRaces, checksSemaphores bool
)

// How many return addresses it takes to reach the program's own code.
const (
	near = 2
	far  = len(record{}.stack) - 1
)

// A treatment says what to do with events of one op and kind.
type treatment uint8

const (
	depthBits treatment = 1<<4 - 1 // How many return addresses to keep.
	recorded  treatment = 1 << 4
	detailed  treatment = 1 << 5 // There is more to record.
	checked   treatment = 1 << 6 // The checkers want it.
)

// treatments lets listen decide with one look.
var treatments [64][32]treatment

func plan() {
	for op := range seam.EndAtomic + 1 {
		for kind := range seam.Kinds {
			if treatments[op][kind] = treatmentOf(op, kind); checks.Hears(op, kind) {
				treatments[op][kind] |= checked
			}
		}
	}
	checksSemaphores = checks.Hears(seam.Acquired, seam.Semaphore) || checks.Hears(seam.Release, seam.Semaphore)
}

func treatmentOf(op seam.Op, kind seam.Kind) (t treatment) {
	if kind == seam.Guard {
		return 0
	}
	if kind == seam.Semaphore || kind == seam.SpinSemaphore {
		t = detailed
	}
	switch op {
	case seam.Attempt, seam.Inspect, seam.Loaded, seam.Publish, seam.Print, seam.BeginAtomic, seam.EndAtomic:
		return t
	case seam.Wake, seam.InterruptEnter, seam.InterruptExit, seam.Create: // These need no place of their own.
		return t | recorded
	case seam.Switch, seam.Priority, seam.Requeue:
		return recorded | detailed
	case seam.Spawn:
		t = detailed
	}
	return t | recorded | treatment(far)
}

// listen records an event, and only then passes it on, since a checker may end the run.
func listen(e seam.Event) {
	// Fast paths. A semaphore's own operations are so short that the general one would more than double them.
	if e.Kind == seam.Semaphore && e.Mode == 0 {
		if e.Op == seam.Attempt {
			checkers(e)
			return
		}
		if object := serialIfDescribed(e.Tag); object != 0 && e.Op <= seam.Release && !checksSemaphores {
			permits := sync.Permits(e.Tag)
			what := pack(e.Op, seam.Semaphore, 0, uint32(sched.PreemptCount()))
			sched.HoldCPU()
			push(myRing(), object, uint64(e.Value), uint64(permits), what, near)
			releaseCPU()
			return
		}
	}
	if isAccess(e.Op) {
		if access(e.Op, e.Address, uintptr(e.Value)); findsRaces {
			checkers(e)
		}
		return
	}

	t := treatments[e.Op%64][e.Kind%32]
	if t&recorded != 0 || e.Mode&(seam.Masked|seam.Joint) != 0 { // Only an Attempt tells of those two.
		object, after := serialIfDescribed(e.Tag), uint64(0)
		if object == 0 && e.Tag != nil {
			object = describe(e.Kind, e.Tag, e.Op)
		}
		if t&detailed != 0 {
			after = more(e.Op, e.Kind, e.Tag, e.Address)
		}
		if e.Op != seam.Spin || !myRing().endsWithSpin(object) {
			what := pack(e.Op, e.Kind, e.Mode, uint32(sched.PreemptCount()))
			sched.HoldCPU()
			push(myRing(), object, uint64(e.Value), after, what, int(t&depthBits))
			releaseCPU()
		}
	}
	if t&checked != 0 {
		checkers(e)
	}
}

// more returns the other thread that an event concerns, or else its Detail.
func more(op seam.Op, kind seam.Kind, tag *seam.Tag, address unsafe.Pointer) uint64 {
	switch op {
	case seam.Switch:
		return serialOf(seam.Thread, sched.Current().Tag(), op)
	case seam.Requeue:
		return serialOf(seam.Thread, (*seam.Tag)(address), op)
	}
	return uint64(Detail(op, kind, tag))
}

// releaseCPU is sched.ReleaseCPU with the usual case inlined.
func releaseCPU() {
	t := arch.Current()
	if t.PreemptCount--; t.NeedResched {
		preemptIfDue()
	}
}

//go:noinline
func preemptIfDue() { sched.PreemptIfDue() }

// Detail returns what the host could not work out without every earlier event:
// a semaphore's free permits, or a thread's own priority.
func Detail(op seam.Op, kind seam.Kind, tag *seam.Tag) int {
	switch {
	case tag == nil:
	case op == seam.Spawn || op == seam.Priority:
		return sched.ThreadOf(tag).BasePriority()
	case kind == seam.Semaphore:
		return sync.Permits(tag)
	case kind == seam.SpinSemaphore:
		return sync.SpinPermits(tag)
	}
	return 0
}

// endsWithSpin reports whether a busy wait has been recorded already. One record stands for all its rounds.
func (r *ring) endsWithSpin(object uint64) bool {
	last := &r.records[(r.count-1)&r.mask]
	return last.what.op() == seam.Spin && last.object == object
}
