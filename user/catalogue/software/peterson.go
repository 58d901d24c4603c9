package software

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var peterson = program.Program{
	Name:    "peterson",
	Summary: "A right lock for two threads, given a fence",
	About: `A thread raises its flag, gives the turn away, and waits while the other both
		wants to enter and has the turn. That meets all three requirements if memory
		keeps every access in order. x86 does not: a load may pass the thread's own
		earlier stores. So the fence must come after both stores. One between them,
		where some slides put it, mends nothing on x86; PSO, which reorders stores too,
		needs both. With the two stores swapped, the lock is wrong on any machine. A run
		on two x86 cores catches fence=none; fence=between needs explore --memory tso.`,
	Params: []program.Param{
		program.Choice("fence", "after|none|between|both", "Where a fence stands, relative to the two stores"),
		program.Choice("order", "textbook|swapped", "Flag and then turn, or turn and then flag"),
	},
	Main: runPeterson,
}

func runPeterson(args program.Args) {
	fence, swapped := args.String("fence"), args.String("order") == "swapped"
	between, after := fence == "between" || fence == "both", fence == "after" || fence == "both"

	var flag [2]sync.Volatile[bool]
	var turn sync.Volatile[int]

	enter := func(i int) {
		j := 1 - i
		if !swapped {
			flag[i].Store(true)
			fenceIf(between)
			turn.Store(j)
		} else {
			check.Pause()
			turn.Store(j)
			if i == 0 {
				check.Logf("P0 has given the turn away, and is slow to raise its flag")
				check.Pause()
			}
			fenceIf(between)
			flag[i].Store(true)
		}
		fenceIf(after)
		for flag[j].Load() && turn.Load() == j {
		}
	}
	leave := func(i int) { flag[i].Store(false) }

	check.CriticalSection(2, enter, leave)

	check.Logf("The lock holds at a walking pace. Now both threads ask at the same instant.")
	trials := check.Contend(enter, leave)
	check.Logf("It held in %d trials. Only `interlock explore --memory tso` can show that it always will.", trials)
}

func fenceIf(wanted bool) {
	if wanted {
		sync.Fence()
	}
}
