package semaphores

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var semaphoreLock = program.Program{
	Name:    "semaphore-lock",
	Summary: "A semaphore at 1 is a lock, but is it fair?",
	About: `Wait, critical section, signal: any semaphore that starts at 1 gives mutual
		exclusion. Whether every waiter gets in depends on the queue. A spinning
		semaphore has none, so a thread can lose every time. With a last-in, first-out
		queue, two threads can pass the lock back and forth over the head of a third.
		Only the FIFO queue of the sleeping semaphore prevents starvation.`,
	Params: []program.Param{
		program.Choice("kind", "sleeping|spinning|lifo", "How the semaphore makes threads wait"),
		program.Number("threads", 3, 1, 32, "Threads that compete for it"),
	},
	Main: runSemaphoreLock,
}

func runSemaphoreLock(args program.Args) {
	n := args.Int("threads")
	var wait, signal func(id int)
	switch args.String("kind") {
	case "sleeping":
		mutex := sync.NewSemaphore(1)
		wait, signal = func(int) { mutex.Wait() }, func(int) { mutex.Signal() }
	case "spinning":
		mutex := sync.NewSpinSemaphore(1)
		wait, signal = func(int) { mutex.Wait() }, func(int) { mutex.Signal() }
	case "lifo":
		wait, signal = lifoSemaphore(n)
	}

	// A holder that paused would wait long for a CPU among many spinners, and for ever without preemption.
	slow := args.String("kind") != "spinning" || n <= 4 && sched.PreemptionModel() == sched.PreemptFull
	var story program.Story
	enter := func(i int) {
		wait(i)
		if story.More() {
			check.Logf("P%d enters", i)
		}
		if slow {
			check.Pause()
		}
	}

	check.CriticalSection(n, enter, signal)
	check.Logf("No two threads were ever inside together.")
}

// lifoSemaphore makes a semaphore at 1, for n threads, that wakes the one that came last.
func lifoSemaphore(n int) (wait, signal func(id int)) {
	woken := make([]sync.Semaphore, n)
	var lock sync.Mutex // Guards the two below.
	value := 1
	stack := make([]int, n) // The waiters, of whom there are -value.

	wait = func(id int) {
		lock.Lock()
		value--
		mustSleep := value < 0
		if mustSleep {
			stack[-value-1] = id
		}
		lock.Unlock()
		if mustSleep {
			woken[id].Wait()
		}
	}
	signal = func(int) {
		lock.Lock()
		value++
		if value <= 0 {
			woken[stack[-value]].Signal()
			stack[-value] = 0
		}
		lock.Unlock()
	}
	return wait, signal
}
