package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Once runs a function one time, however many threads ask. The zero value has
// not run it yet.
type Once struct {
	named

	guard   sched.Guard // Guards the fields below.
	done    bool
	runner  *sched.Thread
	waiters sched.WaitQueue
}

// Do calls f if it is the first call of Do. No call returns until that f has
// ended, by returning or by panicking.
// Context: threads only; may sleep.
func (o *Once) Do(f func()) {
	sched.MightSleep(seam.Once, &o.tag, 0)
	o.guard.Lock()
	first := !o.done && o.runner == nil
	switch {
	case first:
		o.runner = sched.Current()
		o.guard.Unlock()
	case o.done:
		o.guard.Unlock()
	case o.runner == sched.Current():
		seam.Misuse(seam.Once, &o.tag, "called Do again, from inside the function of", "It would wait for itself. Take the inner Do out.")
	default:
		o.waiters.Sleep(&o.guard, seam.Once, &o.tag)
	}
	seam.Note(seam.Acquired, seam.Once, &o.tag)
	if first {
		defer o.finish()
		f()
	}
}

func (o *Once) finish() {
	seam.Note(seam.Release, seam.Once, &o.tag)
	o.guard.Lock()
	o.done, o.runner = true, nil
	o.waiters.WakeAll()
	o.guard.Unlock()
}
