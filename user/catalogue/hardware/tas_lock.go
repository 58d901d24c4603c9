package hardware

import (
	"interlock/arch"
	"interlock/user/check"
	"interlock/user/program"
	"sync/atomic"
)

var tasLock = program.Program{
	Name:    "tas-lock",
	Summary: "Spin on test-and-set",
	About: `Test-and-set reads a bit and sets it in one indivisible step, which closes the
		window that check-then-set leaves open. The one thread that finds the bit clear
		has the lock. Mutual exclusion and progress hold for any number of threads, but
		waiting is not bounded: the same thread can lose every time.`,
	Params: []program.Param{threadsParam},
	Main:   runTASLock,
}

func runTASLock(args program.Args) {
	var lock uint32

	enter := func(int) {
		for arch.TestAndSet(&lock) {
		}
	}
	leave := func(int) { atomic.StoreUint32(&lock, 0) }

	check.CriticalSection(args.Int("threads"), enter, leave)
	check.Logf("%d threads spun on LOCK BTS, and no two were ever inside together.", args.Int("threads"))
}
