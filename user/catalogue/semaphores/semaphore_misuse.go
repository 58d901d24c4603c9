package semaphores

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var semaphoreMisuse = program.Program{
	Name:    "semaphore-misuse",
	Summary: "One thread gets wait and signal wrong",
	About: `P0 keeps to the protocol: wait, critical section, signal. P1 does not. If it
		signals first, or leaves out the wait, both can be inside together. If it waits
		twice, or leaves out the signal, they deadlock. A semaphore has no owner, so it
		cannot tell that it is being misused, and one wrong thread ruins the right ones.
		That is the case for monitors.`,
	Params: []program.Param{program.Choice("bug", "signal-first|wait-twice|no-wait|no-signal", "What P1 does wrong")},
	Main:   runSemaphoreMisuse,
}

func runSemaphoreMisuse(args program.Args) {
	mutex := sync.NewSemaphore(1)
	wait := func() { mutex.Wait() }
	signal := func() { mutex.Signal() }
	nothing := func() {}

	before, after := [2]func(){wait}, [2]func(){signal}
	switch args.String("bug") {
	case "signal-first":
		check.Logf("P1 runs: signal, critical section, wait.")
		before[1], after[1] = signal, wait
	case "wait-twice":
		check.Logf("P1 runs: wait, critical section, wait.")
		before[1], after[1] = wait, wait
	case "no-wait":
		check.Logf("P1 runs: critical section, signal.")
		before[1], after[1] = nothing, func() {
			if mutex.Value() < 2 { // More would change nothing, and give the explorer endless states.
				signal()
			}
		}
	case "no-signal":
		check.Logf("P1 runs: wait, critical section.")
		before[1], after[1] = wait, nothing
	}

	enter := func(i int) {
		check.Pause()
		before[i]()
	}
	leave := func(i int) { after[i]() }
	check.CriticalSection(2, enter, leave)
}
