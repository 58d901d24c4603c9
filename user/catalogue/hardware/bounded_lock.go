package hardware

import (
	"interlock/arch"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
	"sync/atomic"
)

var boundedLock = program.Program{
	Name:    "bounded-lock",
	Summary: "The leaver hands the lock on, so waiting is bounded",
	About: `Each thread announces itself in waiting[], and spins until it wins the lock or is
		told to stop waiting. A thread that leaves looks for the next waiter in cyclic
		order, and hands the lock over without freeing it. So at most n-1 others enter
		before any waiter does, and all three requirements hold.`,
	Params: []program.Param{
		program.Choice("with", "tas|cas", "The atomic instruction: test-and-set, or compare-and-swap"),
		threadsParam,
	},
	Main: runBoundedLock,
}

func runBoundedLock(args program.Args) {
	n, withCAS := args.Int("threads"), args.String("with") == "cas"
	crowded := n > sched.CPUs() && !check.Exploring()
	var lock uint32
	waiting := make([]sync.Volatile[bool], n)

	tryLock := func() bool {
		if withCAS {
			return arch.CompareAndSwap(&lock, 0, 1)
		}
		return !arch.TestAndSet(&lock)
	}
	enter := func(i int) {
		waiting[i].Store(true)
		for waiting[i].Load() && !tryLock() {
			if crowded { // The lock may have been handed to a thread that needs this CPU.
				sched.Yield()
			}
		}
		waiting[i].Store(false)
	}
	leave := func(i int) {
		j := (i + 1) % n
		for j != i && !waiting[j].Load() {
			j = (j + 1) % n
		}
		if j == i {
			atomic.StoreUint32(&lock, 0)
		} else {
			waiting[j].Store(false)
		}
	}

	check.CriticalSection(n, enter, leave)
	check.Logf("%d threads passed the lock round, and no two were ever inside together.", n)
}
