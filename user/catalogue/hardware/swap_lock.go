package hardware

import (
	"interlock/arch"
	"interlock/user/check"
	"interlock/user/program"
	"sync/atomic"
)

var swapLock = program.Program{
	Name:    "swap-lock",
	Summary: "Spin on exchange",
	About: `A thread keeps exchanging its key, which is 1, with the lock, until it gets a 0
		back. There is only one 0, so only one thread is inside. As with test-and-set,
		waiting is not bounded, and a thread can starve.`,
	Params: []program.Param{threadsParam},
	Main:   runSwapLock,
}

func runSwapLock(args program.Args) {
	var lock uint32

	enter := func(int) {
		for key := uint32(1); key == 1; {
			key = arch.Exchange(&lock, key)
		}
	}
	leave := func(int) { atomic.StoreUint32(&lock, 0) }

	check.CriticalSection(args.Int("threads"), enter, leave)
	check.Logf("%d threads spun on XCHG, and no two were ever inside together.", args.Int("threads"))
}
