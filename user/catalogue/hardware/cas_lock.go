package hardware

import (
	"interlock/arch"
	"interlock/user/check"
	"interlock/user/program"
	"sync/atomic"
)

var casLock = program.Program{
	Name:    "cas-lock",
	Summary: "Spin on compare-and-swap",
	About: `Compare-and-swap stores 1 in the lock only if it holds 0, in one indivisible
		step. On x86 it is LOCK CMPXCHG, which is also a fence, and the kernel's own
		spinlock is made of it. Mutual exclusion and progress hold, but waiting is not
		bounded: nothing says whose attempt comes next.`,
	Params: []program.Param{threadsParam},
	Tour:   []string{""},
	Main:   runCASLock,
}

func runCASLock(args program.Args) {
	var lock uint32

	enter := func(int) {
		for !arch.CompareAndSwap(&lock, 0, 1) {
		}
	}
	leave := func(int) { atomic.StoreUint32(&lock, 0) }

	check.CriticalSection(args.Int("threads"), enter, leave)
	check.Logf("%d threads spun on LOCK CMPXCHG, and no two were ever inside together.", args.Int("threads"))
}
