package semaphores

import (
	"fmt"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var ordering = program.Program{
	Name:    "ordering",
	Summary: "A semaphore at 0 puts one step before another",
	About: `Statement S2 in one thread must follow S1 in another. The first signals a
		semaphore after S1, and the second waits on it before S2. The semaphore starts at
		0 and remembers a signal, so it does not matter which thread comes first.`,
	Main: runOrdering,
}

func runOrdering(program.Args) {
	synch := sync.NewSemaphore(0)
	doneS1 := false

	var threads program.Threads
	threads.Go("P2", func() {
		check.Logf("P2 comes first, and waits")
		synch.Wait()
		fmt.Println("S2")
		check.Assert(doneS1, "S2 ran before S1")
	})
	threads.Go("P1", func() {
		check.Pause()
		fmt.Println("S1")
		doneS1 = true
		synch.Signal()
	})
	threads.Wait()
}
