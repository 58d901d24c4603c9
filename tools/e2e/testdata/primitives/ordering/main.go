// This program passes a plain variable between threads through each primitive.
// With the argument `race`, it also shares one within a round of a barrier.
package main

import (
	"interlock/sched"
	"interlock/sync"
	"os"
)

var shared int

func together(a, b func()) {
	first, second := sched.Spawn("a", a), sched.Spawn("b", b)
	first.Join()
	second.Join()
}

func exclusive(lock, unlock func()) {
	update := func() { lock(); shared++; unlock() }
	together(update, update)
}

func ordered(wait, signal func()) {
	together(func() { wait(); shared++ }, func() { shared++; signal() })
}

func main() {
	var (
		ticket    sync.TicketLock
		mcs       sync.MCSLock
		rwSpin    sync.RWSpinLock
		rw        sync.RWLock
		recursive sync.RecursiveMutex
		section   sync.CriticalSection
		java      sync.JavaMonitor
		a, b      sync.Semaphore
		binary    sync.BinarySemaphore
		event     sync.Event
		done      sync.Completion
		once      sync.Once
		timer     = sync.NewTimer(sync.AutoReset)
		hoare     = sync.NewMonitor(sync.Hoare)
		barrier   = sync.NewBarrier(2)
	)
	exclusive(ticket.Lock, ticket.Unlock)
	exclusive(rwSpin.Lock, rwSpin.Unlock)
	exclusive(rw.Lock, rw.Unlock)
	exclusive(recursive.Lock, recursive.Unlock)
	exclusive(section.Enter, section.Leave)
	exclusive(java.Enter, java.Leave)
	queued := func() { node := new(sync.MCSNode); mcs.Lock(node); shared++; mcs.Unlock(node) }
	together(queued, queued)

	ordered(binary.Wait, binary.Signal)
	ordered(event.Wait, event.Set)
	ordered(done.Wait, done.Complete)
	ordered(timer.Wait, func() { timer.Start(sched.Millisecond) })
	ordered(func() { sync.AndWait(&a, &b) }, func() { sync.AndSignal(&a, &b) })
	ordered(func() { sync.WaitAny(&event, &a) }, a.Signal)
	initialise := func() { once.Do(func() { shared++ }); println(shared) }
	together(initialise, initialise)

	turn := hoare.NewCondition()
	meet := func() {
		hoare.Enter()
		shared++
		if turn.Waiting() == 0 {
			turn.Wait()
		} else {
			turn.Signal()
		}
		shared++
		hoare.Leave()
	}
	together(meet, meet)

	together(func() { barrier.Wait(); shared++; barrier.Wait() }, func() {
		shared++
		barrier.Wait()
		if len(os.Args) > 1 {
			shared++
		}
		barrier.Wait()
		shared++
	})
}
