// This program makes a critical section of the primitive that its argument names.
package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"os"
)

const threads = 2

func section(enter, leave func()) {
	check.CriticalSection(threads, func(int) { enter() }, func(int) { leave() })
}

// retrying turns a timed form into a plain one, so that timeouts race every release.
func retrying(timed func(sched.Duration) bool) func() {
	return func() {
		for !timed(sched.Millisecond) {
		}
	}
}

func main() {
	var (
		tas     sync.TASLock
		ticket  sync.TicketLock
		mcs     sync.MCSLock
		nodes   [threads]sync.MCSNode
		mutex   sync.Mutex
		windows sync.CriticalSection
		monitor sync.Monitor
		event   sync.Event
		bounded = sync.NewBoundedLock(threads)
		permit  = sync.NewSemaphore(1)
	)
	switch os.Args[1] {
	case "tas":
		section(tas.Lock, tas.Unlock)
	case "ticket":
		section(ticket.Lock, ticket.Unlock)
	case "mcs":
		check.CriticalSection(threads, func(id int) { mcs.Lock(&nodes[id]) }, func(id int) { mcs.Unlock(&nodes[id]) })
	case "bounded":
		check.CriticalSection(threads, bounded.Lock, bounded.Unlock)
	case "mutex":
		section(mutex.Lock, mutex.Unlock)
	case "windows":
		section(windows.Enter, windows.Leave)
	case "monitor":
		section(monitor.Enter, monitor.Leave)
	case "event":
		event.Set()
		section(event.Wait, event.Set)
	case "all":
		section(func() { sync.WaitAll(permit, &mutex) }, func() { permit.Signal(); mutex.Unlock() })
	case "timed-mutex":
		section(retrying(mutex.LockFor), mutex.Unlock)
	case "timed-semaphore":
		section(retrying(permit.WaitFor), permit.Signal)
	}
}
