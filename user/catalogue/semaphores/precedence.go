package semaphores

import (
	"fmt"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
	"strconv"
	"strings"
)

var precedence = program.Program{
	Name:    "precedence",
	Summary: "Seven semaphores order six steps",
	About: `Step 1 must come before 2 and 3; step 2 before 4 and 5; and 3, 4 and 5 before 6.
		Each arrow of that graph is a semaphore at 0, which its tail signals and its head
		waits on. The program prints the order in which the steps ran. Eight orders are
		allowed, and the explorer finds them all.`,
	Main: runPrecedence,
}

func runPrecedence(program.Args) {
	order := 0 // One digit for each step so far.
	S := func(step int) { check.Atomically(func() { order = 10*order + step }) }

	var a, b, c, d, e, f, g sync.Semaphore // All at 0.
	var threads program.Threads
	program.Together(func() {
		threads.Go("P1", func() { S(1); a.Signal(); b.Signal() })
		threads.Go("P2", func() { a.Wait(); S(2); c.Signal(); d.Signal() })
		threads.Go("P3", func() { b.Wait(); S(3); g.Signal() })
		threads.Go("P4", func() { c.Wait(); S(4); e.Signal() })
		threads.Go("P5", func() { d.Wait(); S(5); f.Signal() })
		threads.Go("P6", func() { e.Wait(); f.Wait(); g.Wait(); S(6) })
	})
	threads.Wait()

	check.Logf("The steps ran in this order:")
	steps := strconv.Itoa(order)
	fmt.Println(steps)
	for _, arrow := range []string{"12", "13", "24", "25", "36", "46", "56"} {
		check.Assert(strings.IndexByte(steps, arrow[0]) < strings.IndexByte(steps, arrow[1]), "a step ran too early")
	}
}
