package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"slices"
	"sync/atomic"
)

// fairness lets one thread on each CPU fight for a spinning lock.
func fairness() []benchmark {
	var (
		tas    sync.TASLock
		ticket sync.TicketLock
		mcs    sync.MCSLock
	)
	return []benchmark{
		contest("TAS", func(*sync.MCSNode) { tas.Lock() }, func(*sync.MCSNode) { tas.Unlock() }),
		contest("Ticket", func(*sync.MCSNode) { ticket.Lock() }, func(*sync.MCSNode) { ticket.Unlock() }),
		contest("MCS", mcs.Lock, mcs.Unlock),
	}
}

// contest runs for a fixed time, since a fair lock can slow to a crawl. Its
// fairness is the turns of the unluckiest thread over those of the luckiest.
func contest(name string, lock, unlock func(*sync.MCSNode)) benchmark {
	return benchmark{name: "Fairness/lock=" + name, round: func(int) result {
		var stop atomic.Bool
		bell := sched.Timer{Do: func() { stop.Store(true) }}
		count, turns := 0, make([]int, sched.CPUs())
		r := onEachCPU(0, func() {
			var seat struct {
				node sync.MCSNode
				_    [128]byte // Keeps other threads' nodes out of its cache line.
			}
			if sched.CPU() == 0 {
				bell.Start(sched.Deadline(shortest))
			}
			mine := 0
			for ; !stop.Load(); mine++ {
				lock(&seat.node)
				count++
				unlock(&seat.node)
			}
			turns[sched.CPU()] = mine
		})
		for _, mine := range turns {
			r.ops += mine
		}
		r.more = fmt.Sprintf(" %.3f fairness", float64(slices.Min(turns))/float64(slices.Max(turns)))
		return r.counted(count)
	}}
}
