package report

import (
	"interlock/arch"
	"interlock/sched"
)

// threadLimit is the most threads that one finding lists.
const threadLimit = 40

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
		f.Text(".").At(frame.Callers(stack[:]))
	}
	f.WaitingThreads().End("If it is only slow, raise --timeout. Otherwise, look for a loop whose condition never changes.")
}

// WaitingThreads adds a line for each thread that is not running: where it is,
// and what it waits for.
func (f Finding) WaitingThreads() Finding {
	var stack Stack
	count := 0
	sched.EachThread(func(t *sched.Thread) {
		if t.State() == sched.Running {
			return
		}
		if count++; count > threadLimit {
			return
		}
		place := t.Task().Callers(stack[:])
		if kind, tag := t.WaitsFor(); t.State() == sched.Blocked {
			f.Thread(t).Text(" waits for ").Object(kind, tag, place).Text(".").At(place)
		} else {
			f.Thread(t).Text(" is ready to run.").At(place)
		}
	})
	if count > threadLimit {
		f.Text("… and ").Int(count - threadLimit).Text(" more threads.").Newline()
	}
	return f
}
