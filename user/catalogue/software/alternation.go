package software

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var alternation = program.Program{
	Name:    "alternation",
	Summary: "Strict turns: safe, but no progress",
	About: `A thread waits for its turn, and on leaving gives the turn away. Two threads are
		never inside together, and neither is overtaken twice. But they must
		alternate: once one stays in its remainder section, the other waits for ever
		outside an empty critical section. That breaks the progress requirement.`,
	Main: runAlternation,
}

func runAlternation(program.Args) {
	var turn sync.Volatile[int]

	enter := func(i int) {
		for turn.Load() != i {
			check.Spin()
		}
	}
	leave := func(i int) { turn.Store(1 - i) }

	check.CriticalSection(2, enter, leave)

	check.Logf("All went well while both came equally often. Now P0 stays away, and P1 comes again.")
	var threads program.Threads
	threads.Go("P1", func() { enter(1) })
	threads.Wait()
}
