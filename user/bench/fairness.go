package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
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

// contest runs for a fixed time, since a fair lock can slow to a crawl. Its fairness
// is the share of waits that were over within as many turns as there are CPUs.
// Comparing the threads' turns would mostly show which CPUs the host had run.
func contest(name string, lock, unlock func(*sync.MCSNode)) benchmark {
	return benchmark{name: "Fairness/lock=" + name, round: func(int) result {
		var stop atomic.Bool
		bell := sched.Timer{Do: func() { stop.Store(true) }}
		var count sync.Volatile[int]
		var turns atomic.Int64
		waits, fairWaits := 0, 0 // Guarded by the lock.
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
				asked := count.Load()
				lock(&seat.node)
				served := count.Load()
				count.Store(served + 1)
				if served > asked {
					waits++
					if served-asked <= sched.CPUs() {
						fairWaits++
					}
				}
				unlock(&seat.node)
			}
			turns.Add(int64(mine))
		})
		if waits == 0 {
			waits, fairWaits = 1, 1
		}
		r.ops, r.more = int(turns.Load()), fmt.Sprintf(" %.3f fairness", float64(fairWaits)/float64(waits))
		return r.counted(count.Load())
	}}
}
