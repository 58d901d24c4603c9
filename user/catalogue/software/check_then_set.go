package software

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var checkThenSet = program.Program{
	Name:    "check-then-set",
	Summary: "Look, then raise a flag: both get in",
	About: `A thread waits until the other's flag is down, and then raises its own. Looking
		and raising are two steps, so both can look before either raises, and both
		enter. Mutual exclusion fails. So does bounded waiting: a thread may happen to
		look only while the other's flag is up.`,
	Main: runCheckThenSet,
}

func runCheckThenSet(program.Args) {
	var flag [2]sync.Volatile[bool]

	enter := func(i int) {
		for flag[1-i].Load() {
			check.Spin()
		}
		check.Logf("P%d sees that the other's flag is down", i)
		check.Pause()
		flag[i].Store(true)
	}
	leave := func(i int) { flag[i].Store(false) }

	check.CriticalSection(2, enter, leave)
}
