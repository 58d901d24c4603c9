package software

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var setThenCheck = program.Program{
	Name:    "set-then-check",
	Summary: "Raise a flag, then look: both get stuck",
	About: `A thread raises its flag, and then waits until the other's is down. If both raise
		before either looks, both wait for ever, so progress fails. Bounded waiting does
		not fail, whatever some slides say: when both are stuck, nobody overtakes.
		Mutual exclusion holds only without store buffers. With x86's (--memory tso),
		each thread can look before its own flag has reached memory.`,
	Main: runSetThenCheck,
}

func runSetThenCheck(program.Args) {
	var flag [2]sync.Volatile[bool]

	enter := func(i int) {
		flag[i].Store(true)
		check.Logf("P%d has raised its flag", i)
		check.Pause()
		for flag[1-i].Load() {
			check.Spin()
		}
	}
	leave := func(i int) { flag[i].Store(false) }

	check.CriticalSection(2, enter, leave)
}
