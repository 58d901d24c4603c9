package checks

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/report"
	"interlock/sched"
)

func maySleep() bool { return sched.PreemptCount() == 0 && arch.InterruptsEnabled() }

// reportSleep reports an operation that may sleep, where none may. did is "" for a wait.
func reportSleep(did string, kind seam.Kind, tag *seam.Tag) {
	var stack report.Stack
	here, h := stack.Here(), held.Current()
	f := report.Fatal(report.Misuse).Caller().Text(" ")
	switch {
	case did != "":
		f.Text(did)
	case kind == seam.Sleep || kind == seam.Wakeup:
		f.Text("went to sleep")
	case kind == seam.Select:
		f.Text("used a select that may sleep")
	case kind == seam.Thread:
		f.Text("joined ").Object(kind, tag, here)
	case kind.IsLock():
		f.Text("locked ").Object(kind, tag, here).Text(", which may sleep,")
	default:
		f.Text("waited on ").Object(kind, tag, here)
	}
	if sched.InInterrupt() {
		f.Text(" in interrupt context.").At(here).End("A handler has no thread of its own to put to sleep. " +
			"Signal a semaphore and let a thread do the rest, or share the data under a SpinLock with LockIRQ.")
	}
	cause, advice := lastAtomicHold(h), ""
	switch {
	case cause != nil && cause.Tag != nil:
		f.Text(" while holding ").Lock(cause)
		advice = "A thread that sleeps with a spinlock leaves other CPUs spinning. Unlock it first, or use a Mutex."
	case sched.PreemptCount() != 0:
		f.Text(" with preemption off")
		advice = "Sleeping hands the CPU to another thread, which is what the caller had forbidden. Call EnablePreemption first."
	default:
		f.Text(" with interrupts off")
		advice = "Sleeping lets other threads and handlers run, which is what the caller had forbidden. Call RestoreInterrupts first."
	}
	f.Text(".")
	if cause != nil {
		f.At(cause.Place[:])
	}
	f.At(here).End(advice)
}

// lastAtomicHold returns the hold that best explains why h may not sleep, or nil.
func lastAtomicHold(h *held.Holder) *held.Hold {
	want, found := seam.Interrupts, (*held.Hold)(nil)
	if sched.PreemptCount() != 0 {
		want = seam.Preemption
	}
	for i := len(h.Holds) - 1; i >= 0; i-- {
		if hold := &h.Holds[i]; hold.Tag != nil && !hold.Kind.Sleeps() {
			return hold
		} else if hold.Kind == want && found == nil {
			found = hold
		}
	}
	return found
}

// checkRelock reports a thread that would wait for an owned lock that it holds itself.
func checkRelock(h *held.Holder, kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	i := h.Find(kind, tag)
	if i < 0 || h.Holds[i].IsShared() && mode&seam.Shared != 0 {
		return // Whether a second read is safe is a question of lock order.
	}
	first := &h.Holds[i]
	if h.Lost(first) {
		reportOverwritten(first)
	}
	var stack report.Stack
	advice := "The lock is not re-entrant, so the thread would wait for itself. Unlock it first, or call code that expects it to be held."
	if first.IsShared() {
		advice = "A writer waits for every reader, this one too. End the read first, and check the data again once you may write."
	}
	report.Fatal(report.Misuse).Caller().Text(" locked ").Lock(first).Text(" again, while it already held it").Text(first.Manner()).Text(".").
		At(first.Place[:]).At(stack.Here()).End(advice)
}

// reportUnlock reports a release of an owned lock that matches no hold. i is that of h's nearest one, or -1.
func reportUnlock(h *held.Holder, i int, kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	if i >= 0 && h.Lost(&h.Holds[i]) {
		reportOverwritten(&h.Holds[i])
	}
	var stack report.Stack
	here := stack.Here()
	f := report.Fatal(report.Misuse).Caller().Text(" unlocked ").Object(kind, tag, here)
	if i >= 0 {
		if mode&seam.Shared != 0 {
			f.Text(" as a reader, but holds it for writing.")
		} else {
			f.Text(" as a writer, but holds it for reading.")
		}
		f.At(h.Holds[i].Place[:]).At(here).End("Unlock in the mode in which you locked.")
	}
	f.Text(", which it does not hold.").At(here)
	owner := held.Writer(tag)
	if owner == nil {
		f.End("Look for a second unlock, or a path that skips the lock.")
	}
	if i := owner.Find(kind, tag); i >= 0 {
		f.Holder(owner).Text(" holds it.").At(owner.Holds[i].Place[:])
		f.End("Only the thread that took this lock may unlock it. To signal from one thread to another, use a Semaphore.")
	}
	f.End("This is a copy of a lock that was held. Pass a pointer to the lock, or to the struct that has it.")
}

func reportOverwritten(hold *held.Hold) {
	var stack report.Stack
	report.Fatal(report.Misuse).Lock(hold).Text(" was overwritten while ").Caller().Text(" held it.").At(hold.Place[:]).At(stack.Here()).
		End("Assigning to a lock, or to the struct that has it, wipes out its holder and its waiters. Reset the other fields one by one.")
}

// checkEnd reports a thread or a handler that ends with something left to undo.
func checkEnd(h *held.Holder, did string) {
	for i := range h.Holds {
		hold := &h.Holds[i]
		if !hold.Kind.IsOwned() {
			continue
		}
		if h.Lost(hold) {
			reportOverwritten(hold)
		}
		report.Fatal(report.Misuse).Caller().Text(" ").Text(did).Text(" while holding ").Lock(hold).Text(hold.Manner()).Text(".").At(hold.Place[:]).
			End("Nobody else may unlock it, so whoever wants it next waits for ever. Unlock it on every path: defer does that.")
	}
	count := sched.PreemptCount() % sched.InterruptCount
	if count == 0 && (sched.InInterrupt() || arch.InterruptsEnabled()) {
		return
	}
	f := report.Fatal(report.Misuse).Caller().Text(" ").Text(did)
	advice := "Pair each DisableInterrupts with a RestoreInterrupts, and each LockIRQ with an UnlockIRQ, on every path."
	if count == 0 {
		f.Text(" with interrupts off.")
	} else {
		f.Text(" with preemption off: its preempt_count is unbalanced, at ").Int(count).Text(".")
		advice = "Pair each DisablePreemption with an EnablePreemption, on every path."
	}
	var stack report.Stack
	if cause := lastAtomicHold(h); cause != nil {
		f.At(cause.Place[:]).End(advice)
	}
	f.At(stack.Here()).End(advice)
}

// checkHandlerEnd is checkEnd for a handler, whose preempt_count includes that of the thread beneath.
func checkHandlerEnd() {
	h := held.Handler(sched.Current())
	if h == nil {
		return
	}
	for i := len(h.Holds) - 1; i >= 0; i-- {
		if h.Holds[i].Kind == seam.Interrupts {
			h.Remove(i) // The return from the interrupt restores the flag anyway.
		}
	}
	if len(h.Holds) > 0 {
		checkEnd(h, "returned")
	}
}

// MainReturns checks the main thread, which ends the run instead of exiting.
func MainReturns() {
	if seam.On {
		checkEnd(held.Current(), "returned")
	}
}
