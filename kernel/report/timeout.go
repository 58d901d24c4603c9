package report

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/sched"
)

// The most threads that one finding lists, and the most locks of each.
const (
	threadLimit = 40
	holdLimit   = 4
)

// timeout says what everything was doing when the host lost patience.
func timeout(*arch.Frame) {
	var stack Stack
	f := Fatal(Timeout).Text("the program was still running when its time was up.").Newline()
	for cpu := range arch.CPUs() {
		f.Text("CPU ").Int(cpu)
		t := sched.RunningOn(cpu)
		task, frame := arch.Stopped(cpu)
		if t == nil || frame == nil || t.IsIdle() && task.PreemptCount < sched.InterruptCount {
			f.Text(" was idle.").Newline()
			continue
		}
		f.Text(" was running ")
		if task.PreemptCount >= sched.InterruptCount {
			f.Text("an interrupt handler on top of ")
		}
		f.Thread(t)
		if !frame.Flags.InterruptsEnabled() {
			f.Text(", with interrupts off")
		} else if task.PreemptCount != 0 {
			f.Text(", with preemption off")
		}
		f.Text(".").At(frame.Callers(stack[:])).holdings(t)
	}
	f.WaitingThreads().End("If it is only slow, raise --timeout. Otherwise, look for a loop whose condition never changes.")
}

// WaitingThreads adds a line for each thread that is not running: where it is,
// and what it waits for.
func (f Finding) WaitingThreads() Finding {
	listed = 0
	sched.EachThread(listThread)
	if listed > threadLimit {
		f.Text("… and ").Int(listed - threadLimit).Text(" more threads.").Newline()
	}
	return f
}

// listed is not a closure's variable, which would be allocated: a stopped CPU may have the heap's lock.
var listed int

func listThread(t *sched.Thread) {
	if t.State() == sched.Running {
		return
	}
	listed++
	if listed <= threadLimit {
		Finding{}.Waiter(t)
	}
}

// Waiter adds the lines for one thread that is not running.
func (f Finding) Waiter(t *sched.Thread) {
	var stack Stack
	place := t.Task().Callers(stack[:])
	if kind, tag := t.WaitsFor(); t.State() == sched.Blocked && kind == seam.Select {
		f.Thread(t).Text(" waits in a select.").At(place)
	} else if t.State() == sched.Blocked {
		f.Thread(t).Text(" waits for ").Object(kind, tag, place).heldBy(t, kind, tag).Text(".").At(place)
	} else {
		f.Thread(t).Text(" is ready to run.").At(place)
	}
	f.holdings(t)
}

// heldBy adds who has the lock that waiter wants, if that is known.
func (f Finding) heldBy(waiter *sched.Thread, kind seam.Kind, tag *seam.Tag) Finding {
	if !kind.IsLock() || tag == nil {
		return f
	}
	switch h := held.Writer(tag); {
	case h == nil:
		return f
	case h.Thread == waiter:
		return f.Text(", which it holds itself")
	case h.Thread.State() == sched.Exited:
		return f.Text(", which ").Holder(h).Text(" still held when it ended")
	default:
		return f.Text(", which ").Holder(h).Text(" holds")
	}
}

// holdings adds a line for each lock that t holds.
func (f Finding) holdings(t *sched.Thread) {
	count := 0
	for hold := range held.Locks(t) {
		count++
		if count <= holdLimit {
			f.Text("  It holds ").Lock(hold).Text(hold.Manner()).Text(".").At(hold.Place[:])
		}
	}
	if count > holdLimit {
		f.Text("  … and ").Int(count - holdLimit).Text(" more locks.").Newline()
	}
}
