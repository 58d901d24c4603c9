package semaphores

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var twoSemaphores = program.Program{
	Name:    "two-semaphores",
	Summary: "Taking two things in opposite orders deadlocks",
	About: `Two threads each need the semaphores S and Q. If one takes S first and the other
		Q first, each can end up holding what the other waits for: a deadlock. If all
		threads take them in the same order, no such circle can form.`,
	Params: []program.Param{program.Choice("order", "opposite|same", "Whether P1 takes Q first, or S first as P0 does")},
	Tour:   []string{"order=opposite", "order=same"},
	Main:   runTwoSemaphores,
}

func runTwoSemaphores(args program.Args) {
	S, Q := sync.NewSemaphore(1), sync.NewSemaphore(1)
	S.SetName("S")
	Q.SetName("Q")

	sThenQ := func(i int) {
		S.Wait()
		check.Logf("P%d holds S, and wants Q", i)
		check.Pause()
		Q.Wait()
		check.Logf("P%d holds both", i)
		S.Signal()
		Q.Signal()
	}
	qThenS := func(i int) {
		Q.Wait()
		check.Logf("P%d holds Q, and wants S", i)
		check.Pause()
		S.Wait()
		check.Logf("P%d holds both", i)
		Q.Signal()
		S.Signal()
	}

	second := qThenS
	if args.String("order") == "same" {
		second = sThenQ
	}
	var threads program.Threads
	threads.Go("P0", func() { sThenQ(0) })
	threads.Go("P1", func() { second(1) })
	threads.Wait()
}
