package semaphores

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var priorityInversion = program.Program{
	Name:    "priority-inversion",
	Summary: "A medium thread keeps a high one waiting",
	About: `Three threads share one CPU. Low holds a mutex that high needs. Medium needs
		nothing, but it outranks low, so low cannot run to unlock, and high in effect
		waits for medium. This kept resetting Mars Pathfinder in 1997. With priority
		inheritance, low runs at high's priority until it unlocks, and high finishes
		before medium. The explorer ignores priorities, so only a run shows this.`,
	Params: []program.Param{program.Choice("inherit", "yes|no", "Whether the mutex's owner inherits the priority of its waiters")},
	Main:   runPriorityInversion,
}

func runPriorityInversion(args program.Args) {
	var mutex sync.Mutex
	mutex.SetInheritance(args.String("inherit") == "yes")
	var highDone sync.Volatile[bool]
	inverted := false

	high := onFirstCPU("high", 30, func() {
		check.Logf("high   wants the mutex")
		mutex.Lock()
		check.Logf("high   has the mutex, and finishes")
		highDone.Store(true)
		mutex.Unlock()
	})
	medium := onFirstCPU("medium", 20, func() {
		check.Logf("medium computes, and finishes")
		inverted = !highDone.Load()
	})
	low := onFirstCPU("low", 10, func() {
		mutex.Lock()
		check.Logf("low    has the mutex, at priority %d", sched.Current().Priority())
		high.Start()
		medium.Start()
		sched.Yield() // In case this kernel does not preempt.
		check.Logf("low    unlocks, at priority %d", sched.Current().Priority())
		mutex.Unlock()
	})

	low.Start()
	low.Join()
	medium.Join()
	high.Join()
	check.Assert(!inverted || check.Exploring(), "priority inversion: medium finished while high was waiting")
}

func onFirstCPU(name string, priority int, body func()) *sched.Thread {
	t := sched.New(name, body)
	t.SetPriority(priority)
	t.SetAffinity(sched.OnlyCPU(0))
	return t
}
