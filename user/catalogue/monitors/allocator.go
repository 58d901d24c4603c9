package monitors

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var allocator = program.Program{
	Name:    "allocator",
	Summary: "One resource, shortest job first; if or while?",
	About: `A monitor hands out one resource. Each thread says for how long it wants it, and
		the conditional wait serves the shortest time first, so a long job can starve.
		The slide's "if busy, wait" is right under Hoare only. Under Mesa a third thread
		can enter between the signal and the waiter's return, and both then have the
		resource. A Mesa waiter must test again, in a while loop.`,
	Params: []program.Param{
		program.Choice("monitor", "hoare|mesa", "Who runs after a signal"),
		program.Choice("test", "if|while", "Whether a woken thread tests busy again"),
		program.Number("threads", 3, 1, 32, "Threads that compete for the resource"),
	},
	Main: runAllocator,
}

func runAllocator(args program.Args) {
	n, testAgain := args.Int("threads"), args.String("test") == "while"
	monitor := sync.NewMonitor(semantics(args.String("monitor")))
	x := monitor.NewCondition()
	busy := false

	acquire := func(time int) {
		monitor.Enter()
		if busy {
			x.WaitRank(time)
			for testAgain && busy {
				x.WaitRank(time)
			}
		}
		busy = true
		monitor.Leave()
	}
	release := func() {
		monitor.Enter()
		check.Pause()
		busy = false
		x.Signal()
		monitor.Leave()
	}

	if !check.Exploring() {
		showShortestFirst(acquire, release)
		check.Logf("Now %d threads compete, and the last arrives just as the first releases.", n)
	}
	check.CriticalSection(n, func(i int) {
		check.Pause()
		if i == n-1 {
			check.Pause()
		}
		acquire(10 * (i + 1))
	}, func(int) { release() })
	check.Logf("No two ever had the resource together.")
}

// showShortestFirst queues three jobs, and checks the order in which they are served.
func showShortestFirst(acquire func(time int), release func()) {
	times := [...]int{30, 10, 20}
	previous := 0
	acquire(0)
	var threads program.Threads
	threads.GoEach(len(times), "job", func(i int) {
		acquire(times[i])
		check.Logf("job %d, which asked for %d ms, is served", i, times[i])
		check.Assert(times[i] > previous, "a longer job was served before a shorter one")
		previous = times[i]
		release()
	})
	check.Pause() // Until all three wait.
	release()
	threads.Wait()
}
