package systems

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
	"math"
)

var adaptiveMutex = program.Program{
	Name:    "adaptive-mutex",
	Summary: "Solaris: spin while the owner runs, else sleep",
	About: `If the owner of a mutex is running on another CPU, it will probably unlock soon,
		and spinning costs less than two context switches. If the owner is not running,
		spinning is waste, so the waiter sleeps in a turnstile: a queue that every thread
		brings with it, so that a lock needs none of its own. On one CPU the owner is never
		running, and a waiter always sleeps. The program counts both kinds of wait.`,
	Main: runAdaptiveMutex,
}

func runAdaptiveMutex(program.Args) {
	var mutex sync.Mutex
	mutex.SetSpinLimit(math.MaxInt / 2) // However slow the host is, only the owner's state decides.
	visits := 0
	visit := func() {
		mutex.Lock()
		visits++
		mutex.Unlock()
	}
	var threads program.Threads
	expect := func(owner string, wantSpun, wantSlept int) {
		if spun, slept := mutex.Waits(); !check.Exploring() { // The explorer keeps no counts.
			check.Logf("The owner was %s. So far, waiters have spun %d and slept %d times.", owner, spun, slept)
			check.Assert(spun == wantSpun && slept == wantSlept, "the waiter did not adapt to the owner")
		}
	}

	wakeOwner := sync.NewSemaphore(0)
	threads.Go("sleeping owner", func() {
		mutex.Lock()
		wakeOwner.Wait()
		mutex.Unlock()
	})
	check.Pause()
	threads.Go("waiter", visit)
	check.Pause()
	wakeOwner.Signal()
	threads.Wait()
	expect("asleep", 0, 1)

	if sched.CPUs() == 1 {
		check.Logf("It takes a second CPU to see a waiter spin.")
		return
	}
	sched.Current().SetAffinity(sched.OnlyCPU(0))
	mutex.Lock()
	waiter := sched.New("waiter", visit)
	waiter.SetAffinity(sched.OnlyCPU(1))
	waiter.Start()
	for spun, slept := 0, 1; spun+slept == 1 && !check.Exploring(); { // Run until it has chosen.
		spun, slept = mutex.Waits()
	}
	mutex.Unlock()
	waiter.Join()
	expect("running", 1, 1)
	check.Assert(visits == 2, "a waiter never got the mutex")
}
