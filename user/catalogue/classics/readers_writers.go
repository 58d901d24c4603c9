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
		all waiting readers (fair), nobody starves. Semaphore sets (sets) say each
		entry in one line, with a limit on readers, but anybody can starve.`,
	Params: []program.Param{
		program.Choice("policy", "readers|writers|fair|sets", "Who goes first"),
		program.Number("readers", 2, 1, 1000, "Threads that read"),
		program.Number("writers", 2, 1, 1000, "Threads that write"),
		program.Number("limit", 2, 1, 1000, "The most that may read at once, for policy=sets"),
		program.Number("rounds", 2, 1, 100_000_000, "Visits by each thread. The explorer loops for ever"),
	},
	Tour: []string{"policy=readers"},
	Main: runReadersWriters,
}

// A policy is one solution to the problem.
type policy struct{ startRead, endRead, startWrite, endWrite func() }

func runReadersWriters(args program.Args) {
	var p policy
	limit := args.Int("readers")
	switch args.String("policy") {
	case "readers":
		p = preferReaders()
	case "writers":
		p = preferWriters()
	case "fair":
		p = takeTurns()
	case "sets":
		limit = args.Int("limit")
		p = withSets(limit)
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
			check.Assert(reading <= limit, "too many are reading")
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
			readers++
			if readers == 1 {
				data.Wait()
			}
			mutex.Signal()
		},
		endRead: func() {
			mutex.Wait()
			readers--
			if readers == 0 {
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
			writers++
			if writers == 1 {
				door.Wait()
			}
			mutex.Signal()
			inner.startWrite()
		},
		endWrite: func() {
			inner.endWrite()
			mutex.Wait()
			writers--
			if writers == 0 {
				door.Signal()
			}
			mutex.Signal()
		},
	}
}

// takeTurns is Hoare's monitor (1974), in which reading and writing alternate.
func takeTurns() policy {
	monitor := sync.NewMonitor(sync.Hoare)
	okToRead := monitor.NewCondition()
	okToWrite := monitor.NewCondition()
	readers, busy := 0, false
	return policy{
		startRead: func() {
			monitor.Enter()
			if busy || okToWrite.Waiting() > 0 {
				okToRead.Wait()
			}
			readers++
			okToRead.Signal() // Each reader admits the next.
			monitor.Leave()
		},
		endRead: func() {
			monitor.Enter()
			readers--
			if readers == 0 {
				okToWrite.Signal()
			}
			monitor.Leave()
		},
		startWrite: func() {
			monitor.Enter()
			if busy || readers > 0 {
				okToWrite.Wait()
			}
			busy = true
			monitor.Leave()
		},
		endWrite: func() {
			monitor.Enter()
			busy = false
			if okToRead.Waiting() > 0 {
				okToRead.Signal()
			} else {
				okToWrite.Signal()
			}
			monitor.Leave()
		},
	}
}

// withSets needs no count of its own, since a set can test a semaphore without taking from it.
func withSets(limit int) policy {
	places := sync.NewSemaphore(limit)
	noWriter := sync.NewSemaphore(1)
	return policy{
		startRead: func() {
			sync.SetWait(sync.Claim{Semaphore: places, Threshold: 1, Amount: 1}, sync.Claim{Semaphore: noWriter, Threshold: 1})
		},
		endRead: func() { places.Signal() },
		startWrite: func() {
			sync.SetWait(sync.Claim{Semaphore: noWriter, Threshold: 1, Amount: 1}, sync.Claim{Semaphore: places, Threshold: limit})
		},
		endWrite: func() { noWriter.Signal() },
	}
}
