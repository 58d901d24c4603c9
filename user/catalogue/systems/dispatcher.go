package systems

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var dispatcher = program.Program{
	Name:    "dispatcher",
	Summary: "Windows: wait for any or all of several objects",
	About: `In Windows, mutexes, semaphores, events and timers are all dispatcher objects:
		each is signalled or not, and a thread can wait for any or all of a mix of them.
		A wait for all takes nothing until it can take everything. A critical section is
		cheaper than these. It is only a counter until two threads first contend for it,
		and only then makes a kernel object to sleep on.`,
	Main: runDispatcher,
}

func runDispatcher(program.Args) {
	waitForSeveral()
	contendForSection()
}

func waitForSeveral() {
	var mutex sync.Mutex
	semaphore := sync.NewSemaphore(0)
	event := sync.NewEvent(sync.AutoReset)
	timer := sync.NewTimer(sync.ManualReset)
	names := [...]string{"mutex", "semaphore", "event", "timer"}
	answered := sync.NewSemaphore(0)

	mutex.Lock()
	var threads program.Threads
	threads.Go("waiter", func() {
		for due := 1; due < len(names); due++ {
			got := sync.WaitAny(&mutex, semaphore, event, timer)
			check.Logf("WaitAny returns for the %s.", names[got])
			check.Assert(got == due, "WaitAny took an object that was not signalled")
			answered.Signal()
		}
		sync.WaitAll(&mutex, semaphore, event, timer)
		check.Logf("WaitAll returns with all four.")
		check.Assert(mutex.Held() && semaphore.Value() == 0 && !event.TryWait(), "WaitAll left something untaken")
		mutex.Unlock()
	})

	semaphore.Signal()
	answered.Wait()
	event.Set()
	answered.Wait()
	timer.Start(sched.Millisecond)
	answered.Wait()

	semaphore.Signal()
	event.Set()
	check.Pause()
	check.Logf("All but the mutex are signalled, and WaitAll has taken nothing.")
	check.Assert(semaphore.Value() == 1, "WaitAll took one object without the others")
	mutex.Unlock()
	threads.Wait()
}

func contendForSection() {
	var section sync.CriticalSection
	section.Enter()
	check.Logf("A critical section, entered by one thread, has a kernel object: %v.", section.HasKernelObject())
	check.Assert(!section.HasKernelObject(), "the section made a kernel object without contention")

	var threads program.Threads
	threads.Go("rival", func() {
		section.Enter()
		section.Leave()
	})
	for !section.HasKernelObject() { // Until the rival has come.
		sched.Yield()
	}
	check.Logf("Once a second thread wants it: %v.", section.HasKernelObject())
	section.Leave()
	threads.Wait()
}
