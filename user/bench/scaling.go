package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"math/rand/v2"
	"sync/atomic"
)

// scaling asks whether an operation costs more when there are more threads.
func scaling() (list []benchmark) {
	for _, kind := range []struct {
		name  string
		round func(n, threads int) result
	}{{"Switch", switchAmong}, {"Wakeup", wakeAmong}, {"Timer", timersAmong}} {
		for _, threads := range []int{10, 100, 1000, 10_000} {
			list = append(list, benchmark{
				name:  fmt.Sprintf("Scale/op=%s/threads=%d", kind.name, threads),
				round: func(n int) result { return kind.round(n, threads) },
			})
		}
	}
	return list
}

// switchAmong times whole turns of a run queue in which every thread yields.
func switchAmong(n, threads int) result {
	var stop atomic.Bool
	join := start(threads-1, sameCPU, func(int) {
		for !stop.Load() {
			sched.Yield()
		}
	})
	r := alone(n*threads, func() {
		for range n {
			sched.Yield()
		}
	})
	stop.Store(true)
	join()
	r.switches *= threads
	return r
}

// wakeAmong wakes the first of many sleepers, which answers and goes to the back
// of the queue. That is two wake-ups, each with its switch.
func wakeAmong(n, threads int) result {
	var stop atomic.Bool
	call, answer := sync.NewSemaphore(0), sync.NewSemaphore(0)
	join := start(threads-1, sameCPU, func(int) {
		for call.Wait(); !stop.Load(); call.Wait() {
			answer.Signal()
		}
	})
	for call.Value() > 1-threads {
		sched.Yield()
	}
	n *= 100 // Setting up is slow, so take few rounds.
	r := alone(2*n, func() {
		for range n {
			call.Signal()
			answer.Wait()
		}
	})
	stop.Store(true)
	for range threads {
		call.Signal()
	}
	join()
	r.switches *= 2
	return r
}

// timersAmong starts one timer for each thread, in no order, and lets them all
// expire. Their moments have passed already, so no idle time is counted.
func timersAmong(n, threads int) result {
	var fired atomic.Int64
	timers, moments := make([]sched.Timer, threads), rand.Perm(threads)
	for i := range timers {
		timers[i].Do = func() { fired.Add(1) }
	}
	n = n/10 + 1
	r := alone(n*threads, func() {
		for turn := range n {
			saved := sync.DisableInterrupts()
			for i := range timers {
				timers[i].Start(sched.Duration(moments[i]))
			}
			sync.RestoreInterrupts(saved)
			for int(fired.Load()) < (turn+1)*threads {
			}
		}
	})
	return r.counted(int(fired.Load()))
}
