package monitors

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var takeTurns = program.Program{
	Name:    "take-turns",
	Summary: "A re-entrant lock, and a condition for each thread",
	About: `Five threads work in turn, as with Java's ReentrantLock and Condition. A thread
		whose turn it is not waits on a condition of its own, so the one that finishes can
		wake exactly the next. The lock is re-entrant: its owner may take it again, and a
		wait gives it up however often it is held. The wait is in a loop, since Java and
		POSIX allow a thread to wake without a signal.`,
	Params: []program.Param{
		program.Number("threads", 5, 1, 1000, "Threads that take turns"),
		program.Number("rounds", 2, 1, 100_000_000, "Turns for each thread. Under the explorer the default is 1"),
	},
	Main: runTakeTurns,
}

func runTakeTurns(args program.Args) {
	n, rounds := args.Int("threads"), args.Int("rounds")
	if check.Exploring() && !args.Given("rounds") {
		rounds = 1
	}
	var lock sync.RecursiveMutex
	turn, worked := 0, 0
	myTurn := make([]*sync.Cond, n)
	for i := range myTurn {
		myTurn[i] = sync.NewCond(&lock)
	}

	var story program.Story
	passOn := func() {
		lock.Lock() // Its caller holds it already.
		turn = (turn + 1) % n
		myTurn[turn].Signal()
		lock.Unlock()
	}
	doWork := func(me int) {
		lock.Lock()
		for turn != me {
			myTurn[me].Wait()
		}
		check.Assert(worked%n == me, "a thread worked out of turn")
		worked++
		if story.More() {
			check.Logf("thread %d works", me)
		}
		passOn()
		lock.Unlock()
	}

	var threads program.Threads
	threads.GoEach(n, "thread", func(me int) {
		for range rounds {
			doWork(me)
		}
	})
	threads.Wait()
}
