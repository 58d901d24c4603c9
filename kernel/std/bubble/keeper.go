//go:build interlock

package bubble

import (
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/checks/race"
	"interlock/kernel/report"
	"interlock/sched"
	"unsafe"
)

// Run calls first on a thread in a new bubble, and keeps the time until every member has ended.
func Run(name string, first func()) {
	if caller() != nil {
		panic("synctest.Test was called inside a bubble")
	}
	b, me := new(Bubble), held.Of(sched.Current())
	me.Bubble = unsafe.Pointer(&member{bubble: b, keeps: true})
	b.Spawn(name, func() {
		defer func() { b.ended = true }()
		first()
	})
	for {
		b.awaitRest()
		if b.members == nil {
			break
		}
		b.moveOn()
	}
	me.Bubble = nil
}

// IsKeeper reports whether a thread keeps a bubble's time, and if so whether its members are at rest.
// Context: the explorer, between steps.
func IsKeeper(t *sched.Thread) (keeps, atRest bool) {
	m := recordOf(t)
	keeps = m != nil && m.keeps
	return keeps, keeps && m.bubble.isAtRest()
}

// awaitRest returns when every member is at rest. All that they have done happens before that.
func (b *Bubble) awaitRest() {
	if seam.Steered() {
		sched.PrepareToBlock(seam.Sleep, nil)
		sched.BlockUntil(0) // The explorer asks IsKeeper when this wait may end.
		return
	}
	b.pollForRest()
	seam.Access(seam.Loaded, unsafe.Pointer(b), 1)
	for m := b.members; m != nil; m = m.next {
		race.CatchUp(m.thread)
	}
}

func (b *Bubble) pollForRest() {
	const yields, pause = 200, 100 * sched.Microsecond
	for tries := 0; ; tries++ {
		alone := sched.Activity() == 1 // Then nothing can change until we act, and one look is enough.
		switch {
		case alone && b.isAtRest(), b.isAtRestOnAllCPUs():
			return
		case alone: // A member waits for a mutex or for the outside, and nothing is left to wake it.
			sched.PrepareToBlock(seam.Sleep, nil)
			sched.Block()
		case tries < yields:
			sched.Yield()
		default:
			sched.Sleep(pause)
		}
	}
}

// isAtRestOnAllCPUs is isAtRest while other CPUs run on. One look is not enough, since a member that
// we have passed may be woken by one that blocks before we reach it. But if each is at rest at two
// looks, and has not left a CPU meanwhile, then all were at rest between the looks.
func (b *Bubble) isAtRestOnAllCPUs() bool {
	b.guard.Lock()
	defer b.guard.Unlock()
	before, _ := b.countSwitches()
	for range 2 {
		if !b.isAtRest() {
			return false
		}
	}
	_, running := b.countSwitches()
	after, _ := b.countSwitches() // A member that was off its CPU just now has counted its last switch.
	return !running && after == before
}

// countSwitches returns how often the members have left a CPU, and whether any is still on one.
func (b *Bubble) countSwitches() (switches int, running bool) {
	for m := b.members; m != nil; m = m.next {
		switches += m.thread.Switches()
		running = running || sched.RunningOn(m.thread.CPU()) == m.thread
	}
	return switches, running
}

// moveOn ends a Wait if there is one, and otherwise moves the clock.
func (b *Bubble) moveOn() {
	b.guard.Lock()
	if b.waiter != nil {
		b.waiter.wake()
		b.waiter = nil
		b.guard.Unlock()
		return
	}
	next := b.nextDeadline()
	if b.ended || next == sched.Forever {
		b.reportDeadlock()
	}
	b.now = next
	for m := b.members; m != nil; m = m.next {
		if m.deadline <= b.now {
			m.wake()
		}
	}
	b.guard.Unlock()
	for c := b.dueCall(); c != nil; c = b.dueCall() {
		if c.takeIfDue() {
			b.Spawn("", c.Do)
		}
	}
}

func (m *member) wake() {
	seam.Access(seam.Publish, unsafe.Pointer(m), 1)
	sched.Wake(m.thread)
}

func (b *Bubble) reportDeadlock() {
	f, advice := report.Fatal(report.Deadlock), "Look for a missing send, close or signal."
	if b.ended {
		f.Text("the function given to synctest.Test has returned, and left threads blocked in its bubble.").Newline()
		advice = "The bubble's clock stops when that function returns. Stop these threads first, or wait for them."
	} else {
		f.Text("every thread in a synctest bubble is blocked, and no timer is left to wake one.").Newline()
	}
	for m := b.members; m != nil; m = m.next {
		f.Waiter(m.thread)
	}
	f.End(advice)
}
