package main

import (
	"interlock/sched"
	"slices"
	"sync/atomic"
)

// A placement says where a team's thread may run.
type placement func(member int) sched.CPUSet

func sameCPU(int) sched.CPUSet       { return sched.OnlyCPU(0) }
func ownCPU(member int) sched.CPUSet { return sched.OnlyCPU(member) }
func anyCPU(int) sched.CPUSet        { return sched.AllCPUs }

// together runs each body in a thread of its own, once all are ready. It counts
// that as ops operations, and times it from the first start to the last end.
func together(ops int, place placement, bodies ...func()) result {
	var absent, switches atomic.Int64
	absent.Store(int64(len(bodies)))
	starts, ends := make([]sched.Duration, len(bodies)), make([]sched.Duration, len(bodies))
	join := start(len(bodies), place, func(member int) {
		for absent.Add(-1); absent.Load() > 0; {
			sched.Yield()
		}
		before := sched.Current().Switches()
		starts[member] = sched.Now()
		bodies[member]()
		ends[member] = sched.Now()
		switches.Add(int64(sched.Current().Switches() - before))
	})
	join()
	return result{elapsed: slices.Max(ends) - slices.Min(starts), ops: ops, switches: int(switches.Load())}
}

// alone is together for a single thread.
func alone(ops int, body func()) result { return together(ops, sameCPU, body) }

// onEachCPU is together with the same body on every CPU.
func onEachCPU(ops int, body func()) result {
	return together(ops, ownCPU, slices.Repeat([]func(){body}, sched.CPUs())...)
}

// start starts some threads, and returns a function that waits for their end.
func start(count int, place placement, body func(member int)) (join func()) {
	threads := make([]*sched.Thread, count)
	for member := range threads {
		threads[member] = sched.New("member", func() { body(member) })
		threads[member].SetAffinity(place(member))
		threads[member].Start()
	}
	return func() {
		for _, t := range threads {
			t.Join()
		}
	}
}
