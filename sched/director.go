package sched

import (
	"interlock/arch"
	"interlock/arch/seam"
)

// A Director takes the place of the run queues and the clock. The explorer is
// one: it runs the threads itself, a step at a time, in every order. Under it a
// thread that could run counts as Running, and a handler is a thread too.
type Director interface {
	// Adopt takes over a thread that is being started, and returns its ID.
	Adopt(t *Thread, entry func()) int
	// Arm takes over a handler, which may begin at any step. Source is its timer, or nil.
	Arm(t *Thread, entry func(), source *Timer, when Duration)
	// Disarm forgets a timer's handler, and reports whether it had yet to begin.
	Disarm(*Timer) bool
	// Suspend is called by a thread that has blocked or exited.
	Suspend(deadline Duration)
	EachThread(visit func(*Thread))
	CPU() int
	// Now returns the time. Observed means that the program itself has asked.
	Now(observed bool) Duration
	Due(moment Duration) bool
}

var director Director

// steered is constantly false except in watched builds.
func steered() bool { return seam.Watched && director != nil }

// Direct hands the scheduler's work to d, on what then seem to be so many CPUs.
// Context: the only thread, on the only CPU.
func Direct(d Director, cpus int) {
	director, cpuCount, Current().task.NeedResched = d, cpus, false
	arch.OnRaise = func(cpu, vector int, handler func()) {
		director.Arm(newHandler(vector, handler, OnlyCPU(cpu)), beginHandler, nil, 0)
	}
}

func beginDirected() {
	Current().body()
	Exit()
}

func newHandler(vector int, handler func(), cpus CPUSet) *Thread {
	t := New("interrupt", func() { runHandler(vector, handler) })
	t.affinity = cpus
	return t
}

func beginHandler() {
	Current().body()
	Current().endDirected()
}

func (t *Thread) endDirected() {
	t.state = Exited
	director.Suspend(Forever)
}

func (t *Thread) blockDirected(deadline Duration) {
	seam.Note(seam.Block, t.waitKind, t.waitTag)
	if t.waiting {
		t.state = Blocked
		director.Suspend(deadline)
	}
	t.state, t.waiting, t.waitKind, t.waitTag = Running, false, seam.Nothing, nil
}

func (t *Thread) wakeDirected() (wasWaiting bool) {
	if wasWaiting, t.waiting = t.waiting, false; t.state == Blocked {
		t.state = Running
	}
	return wasWaiting
}

func (t *Timer) startDirected(when Duration) {
	director.Disarm(t)
	director.Arm(newHandler(arch.VectorTimer, t.fire, Current().affinity), beginHandler, t, when)
}
