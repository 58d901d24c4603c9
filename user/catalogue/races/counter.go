package races

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
	"sync/atomic"
)

var counter = program.Program{
	Name:    "counter",
	Summary: "counter++ beside counter-- loses an update",
	About: `From 5, one thread increments a counter and another decrements it, so it must
		end at 5. But each update is three steps: load, add, store. If both threads
		load before either stores, one update is lost. Masking interrupts or preemption
		cures that on one CPU only, and so does a kernel that never preempts. On
		several CPUs it takes a lock, or one atomic instruction.`,
	Params: []program.Param{
		program.Choice("lock", "none|interrupts|preempt|spin|mutex|atomic", "What protects an update"),
		program.Number("rounds", 1, 1, 100_000_000, "Updates by each thread"),
	},
	Tour: []string{"lock=none", "lock=spin"},
	Main: runCounter,
}

// addTo is counter++ or counter-- as the processor sees it.
// `interlock disasm counter addTo` shows the instructions.
//
//go:noinline
func addTo(counter *int64, delta int64) int64 {
	register := *counter
	check.Linger()
	register += delta
	*counter = register
	return register
}

func runCounter(args program.Args) {
	var (
		counter  int64 = 5
		spinlock sync.SpinLock
		mutex    sync.Mutex
		story    program.Story
	)
	update := func(delta int64) {
		stored := addTo(&counter, delta)
		if story.More() {
			check.Logf("%s loaded %d and stored %d", sched.Current().Name(), stored-delta, stored)
		}
	}

	protected := update
	switch args.String("lock") {
	case "interrupts":
		protected = func(delta int64) {
			saved := sync.DisableInterrupts()
			update(delta)
			sync.RestoreInterrupts(saved)
		}
	case "preempt":
		protected = func(delta int64) {
			sched.DisablePreemption()
			update(delta)
			sched.EnablePreemption()
		}
	case "spin":
		protected = func(delta int64) {
			spinlock.Lock()
			update(delta)
			spinlock.Unlock()
		}
	case "mutex":
		protected = func(delta int64) {
			mutex.Lock()
			update(delta)
			mutex.Unlock()
		}
	case "atomic":
		protected = func(delta int64) { atomic.AddInt64(&counter, delta) }
	}

	rounds := args.Int("rounds")
	repeat := func(delta int64) {
		for range rounds {
			protected(delta)
		}
	}
	var threads program.Threads
	threads.Go("producer", func() { repeat(+1) })
	threads.Go("consumer", func() { repeat(-1) })
	threads.Wait()

	fmt.Println(counter)
	check.Assert(counter == 5, "an update was lost: the counter should be back at 5")
}
