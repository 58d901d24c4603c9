package classics

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var readersWriters = program.Program{
	Name:    "readers-writers",
	Summary: "Many may read at once, but a writer is alone",
	About: `Readers may share the data, and a writer needs it alone. The question is who
		waits. If the first reader locks writers out and the last lets them in (readers),
		a stream of readers starves the writers. If a waiting writer stops new readers
		(writers), the readers can starve instead. If, besides, a leaving writer admits
		all waiting readers (fair), nobody starves. Semaphore sets (sets) say it in one
		line, with a limit on readers.`,
	Params: []program.Param{
		program.Choice("policy", "readers|writers", "Who goes first"),
		program.Number("readers", 2, 1, 1000, "Threads that read"),
		program.Number("writers", 2, 1, 1000, "Threads that write"),
		program.Number("rounds", 2, 1, 100_000_000, "Visits by each thread. The explorer loops for ever"),
	},
	Tour: []string{"policy=readers"},
	Main: runReadersWriters,
}

// A policy is one solution to the problem.
type policy struct{ startRead, endRead, startWrite, endWrite func() }

func runReadersWriters(args program.Args) {
	var p policy
	switch args.String("policy") {
	case "readers":
		p = preferReaders()
	case "writers":
		p = preferWriters()
	}

	var story program.Story
	var reading, writing int
	visit := func(start, end func(), present *int, does string, i int) {
		check.Request()
		start()
		check.Granted()
		check.Atomically(func() {
			*present++
			check.Assert(writing == 0 || writing+reading == 1, "a writer is not alone")
		})
		if story.More() {
			var now [2]int
			check.Atomically(func() { now = [2]int{reading, writing} })
			check.Logf(does+" (%d reading, %d writing)", i, now[0], now[1])
		}
		check.Pause()
		check.Atomically(func() { *present-- })
		end()
	}

	rounds := args.Int("rounds")
	var threads program.Threads
	threads.GoEach(args.Int("readers"), "reader", func(i int) {
		check.Loop(rounds, func() { visit(p.startRead, p.endRead, &reading, "reader %d reads ", i) })
	})
	threads.GoEach(args.Int("writers"), "writer", func(i int) {
		check.Loop(rounds, func() { visit(p.startWrite, p.endWrite, &writing, "writer %d writes", i) })
	})
	threads.Wait()
	check.Logf("Every writer was alone.")
}

// preferReaders is the first solution of Courtois, Heymans and Parnas (1971).
func preferReaders() policy {
	data := sync.NewSemaphore(1)
	mutex := sync.NewSemaphore(1) // Guards readers.
	readers := 0
	return policy{
		startRead: func() {
			mutex.Wait()
			if readers++; readers == 1 {
				data.Wait()
			}
			mutex.Signal()
		},
		endRead: func() {
			mutex.Wait()
			if readers--; readers == 0 {
				data.Signal()
			}
			mutex.Signal()
		},
		startWrite: func() { data.Wait() },
		endWrite:   func() { data.Signal() },
	}
}

// preferWriters is their second: the first, behind a door that writers shut.
func preferWriters() policy {
	inner := preferReaders()
	door := sync.NewSemaphore(1)
	queue := sync.NewSemaphore(1) // Readers wait here, so a writer finds at most one at the door.
	mutex := sync.NewSemaphore(1) // Guards writers.
	writers := 0
	return policy{
		startRead: func() {
			queue.Wait()
			door.Wait()
			inner.startRead()
			door.Signal()
			queue.Signal()
		},
		endRead: inner.endRead,
		startWrite: func() {
			mutex.Wait()
			if writers++; writers == 1 {
				door.Wait()
			}
			mutex.Signal()
			inner.startWrite()
		},
		endWrite: func() {
			inner.endWrite()
			mutex.Wait()
			if writers--; writers == 0 {
				door.Signal()
			}
			mutex.Signal()
		},
	}
}
