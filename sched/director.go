package sched

import "interlock/arch/seam"

// A Director takes the place of the run queues and the clock. The explorer is
// one: it runs the threads itself, a step at a time, in every order.
type Director interface {
	// Adopt takes over a thread that is being started.
	Adopt(*Thread)
	// Suspend is called by a thread that has blocked or exited.
	Suspend()
	EachThread(visit func(*Thread))
	CPU() int
	Now() Duration
	StartTimer(t *Timer, when Duration)
	StopTimer(t *Timer) bool
}

var director Director

// steered is constantly false except in watched builds.
func steered() bool { return seam.Watched && director != nil }
