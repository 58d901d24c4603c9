package races

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var pidRace = program.Program{
	Name:    "pid-race",
	Summary: "Two forks get the same process id",
	About: `Two processes call fork at once. Each reads the next free process id and then
		advances it. If both read before either advances, two children get one id.
		A kernel's own variables need a lock as much as any program's do.`,
	Params: []program.Param{program.Choice("lock", "none|spin", "What protects the next free id")},
	Main:   runPIDRace,
}

func runPIDRace(args program.Args) {
	var lock sync.SpinLock
	locked := args.String("lock") == "spin"
	nextPID := 2615

	fork := func() (pid int) {
		if locked {
			lock.Lock()
			defer lock.Unlock()
		}
		pid = nextPID
		check.Linger()
		nextPID = pid + 1
		return pid
	}

	var children [2]int
	var threads program.Threads
	threads.GoEach(2, "parent", func(i int) { children[i] = fork() })
	threads.Wait()

	check.Logf("The children have the ids %d and %d.", children[0], children[1])
	check.Assert(children[0] != children[1], "two processes have the same id")
}
