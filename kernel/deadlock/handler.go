package deadlock

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/report"
	"interlock/sched"
	"sync/atomic"
)

// CheckHandler reports a handler that wants a lock of the very thread that it has interrupted.
func CheckHandler(handler *held.Holder) {
	beneath, want := held.Of(handler.Thread), &handler.Wants
	if i := beneath.Find(want.Kind, want.Tag); i >= 0 && !(beneath.Holds[i].IsShared() && want.IsShared()) {
		reportHandler(handler, beneath.Holds[i].Place[:])
	}
}

func reportHandler(handler *held.Holder, taken []uintptr) {
	var stack report.Stack
	here := stack.Here()
	f := report.Fatal(report.Deadlock).Text("an interrupt handler waits for ").Object(handler.Wants.Kind, handler.Wants.Tag, here).Text(",").At(here).
		Text("  which ").Thread(handler.Thread).Text(" holds, and that thread cannot go on until the handler returns.").At(taken)
	if taken == nil {
		f.Text("  The interrupt came in the middle of its Lock or Unlock.").Backtrace(here)
	}
	f.End("A lock that a handler takes must be held with interrupts off. Use LockIRQ and UnlockIRQ in the threads.")
}

// The interrupt may also strike just after the thread has taken the lock, or just
// before it lets go, when no event says that it has it. That is found by
// elimination. A CPU is cleared when it is seen to hold no spinlock, or to spin
// for this one. If all the others are cleared twice, the handler fails in between,
// and nobody has got the lock meanwhile, then the holder is on the handler's own CPU.
var inquiry struct {
	lock   atomic.Pointer[seam.Tag] // The lock in question. One handler at a time asks.
	taken  atomic.Bool              // Somebody has got it.
	rounds [arch.MaxCPUs]atomic.Uint32

	// Private to the handler that asks.
	asker       atomic.Pointer[held.Holder]
	pass, clear int    // CPUs below clear have been cleared in this pass.
	roundsThen  uint32 // Of the CPU whose turn it is, when that came.
}

// Spins hears of each round of h's wait for a spinlock. It is not for the explorer, which has no such moments.
func Spins(h *held.Holder, tag *seam.Tag) {
	q := &inquiry
	if q.lock.Load() == tag {
		q.rounds[arch.CPU()].Add(1)
	}
	if !sched.InInterrupt() || sched.PreemptCount()%sched.InterruptCount < 2 || h.Thread.IsIdle() {
		return // It is no handler, or the thread beneath holds nothing.
	}
	if q.asker.CompareAndSwap(nil, h) || q.asker.Load() == h && q.taken.Load() {
		q.lock.Store(tag)
		q.taken.Store(false)
		q.pass, q.clear, q.roundsThen = 0, 0, q.rounds[0].Load()
	}
	if q.asker.Load() != h || !isClear(q.clear) {
		return
	}
	q.clear++
	if q.clear == arch.CPUs() {
		q.pass, q.clear = q.pass+1, 0
	}
	q.roundsThen = q.rounds[q.clear].Load()
	if q.pass == 2 && !q.taken.Load() {
		reportHandler(h, nil)
	}
}

func isClear(cpu int) bool {
	t, atRest := sched.RunningOn(cpu), int32(0)
	if t.IsIdle() {
		atRest = 1
	}
	return t.Task().PreemptCount%sched.InterruptCount == atRest || inquiry.rounds[cpu].Load()-inquiry.roundsThen >= 2
}

// Got hears that h has taken a spinlock.
func Got(h *held.Holder, tag *seam.Tag) {
	if inquiry.lock.Load() == tag {
		endInquiry(h)
	}
}

//go:noinline so that Got stays small in its callers.
func endInquiry(h *held.Holder) {
	q := &inquiry
	q.taken.Store(true)
	if q.asker.Load() == h {
		q.lock.Store(nil)
		q.asker.Store(nil)
	}
}
