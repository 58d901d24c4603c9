package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"math/rand/v2"
	"sync/atomic"
)

// The busy thread behaves like a long system call: it holds a spinlock for a
// short while, passes a preemption point now and then, and yields at its end.
const (
	lockedFor  = 10 * sched.Microsecond
	pointEvery = 100 * sched.Microsecond
	yieldEvery = sched.Millisecond
)

func delays() []benchmark {
	return []benchmark{{name: "WakeDelay/preempt=" + sched.PreemptionModel().String(), round: wakeDelay}}
}

// wakeDelay measures how long an urgent thread oversleeps while its CPU is busy.
func wakeDelay(n int) result {
	var stop atomic.Bool
	var worst, total sched.Duration
	n = max(n, 200)
	r := together(n, sameCPU, func() {
		for !stop.Load() {
			longCall()
			sched.Yield()
		}
	}, func() {
		sched.Current().SetPriority(sched.MaxPriority)
		for range n {
			due := sched.Deadline(pointEvery + rand.N(yieldEvery))
			sched.SleepUntil(due)
			late := sched.Now() - due
			worst, total = max(worst, late), total+late
		}
		stop.Store(true)
	})
	r.more = fmt.Sprintf(" %d mean-delay-%s %d worst-delay-%[2]s", int(total)/n, unit, worst)
	return r
}

func longCall() {
	var lock sync.SpinLock
	for range yieldEvery / pointEvery {
		lock.Lock()
		compute(lockedFor)
		lock.Unlock()
		compute(pointEvery - lockedFor)
		sched.PreemptionPoint()
	}
}

func compute(d sched.Duration) {
	for end := sched.Deadline(d); sched.Now() < end; {
		for range 100 { // Reading the clock is slow to emulate.
		}
	}
}
