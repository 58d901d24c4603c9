// This program puts the kernel's own primitives to work, in the case that its argument names.
// Each comment line that starts with "explore" gives flags, and what exploring with them must find.
package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"os"
)

var cases = map[string]func(){
	"semaphore": semaphore, "permits": permits, "timedSemaphore": timedSemaphore, "signalFromHandler": signalFromHandler,
	"mutex": mutex, "timedMutex": timedMutex, "cond": cond, "broadcast": broadcast, "hoare": hoare,
	"phaseFair": phaseFair, "preferReaders": preferReaders, "preferWriters": preferWriters, "timedWriter": timedWriter,
	"buffered": buffered, "rendezvous": rendezvous, "closing": closing, "crossedSelects": crossedSelects,
	"lockAgainstHandler": lockAgainstHandler, "plainLockAgainstHandler": plainLockAgainstHandler, "fairMutex": fairMutex,
	"fairSemaphore": fairSemaphore, "unfairSpinLock": unfairSpinLock, "priorities": priorities, "inheritance": inheritance,
	"ownLockAgainstHandler": ownLockAgainstHandler,
}

func main() { cases[os.Args[1]]() }

// together runs the first function itself and the rest as threads, and waits for them.
func together(first func(), rest ...func()) {
	var threads []*sched.Thread
	for _, body := range rest {
		threads = append(threads, sched.Spawn("", body))
	}
	first()
	for _, t := range threads {
		t.Join()
	}
}

var count int

// adder returns a thread's body that adds one to count under a lock.
func adder(lock, unlock func()) func() {
	return func() {
		lock()
		count++
		unlock()
	}
}

// explore --deep: verdict=ok
func semaphore() {
	s := sync.NewSemaphore(1)
	add := adder(s.Wait, s.Signal)
	together(add, add, add)
	check.Assert(count == 3 && s.Value() == 1, "a permit was lost or made")
}

// explore --deep: verdict=ok
// explore --deep --memory tso: verdict=ok
// explore --deep --cpus 1: verdict=ok
func permits() {
	s := sync.NewSemaphore(0)
	together(func() { s.Signal(); s.Signal() }, s.Wait, s.Wait)
	check.Assert(s.Value() == 0, "a permit was lost or made")
}

// explore --deep: verdict=ok
func timedSemaphore() {
	s, left := sync.NewSemaphore(0), 1
	together(s.Signal, func() {
		if s.WaitFor(sched.Second) {
			left--
		}
	})
	check.Assert(s.Value() == left, "a permit was lost or made")
}

// explore --deep: verdict=ok
// explore --deep --cpus 1: verdict=ok
func signalFromHandler() {
	s := sync.NewSemaphore(0)
	device := sched.Timer{Do: s.Signal}
	device.Start(sched.Deadline(sched.Millisecond))
	s.Wait()
}

// explore --deep: verdict=ok
// explore --deep --cpus 2: verdict=ok
func mutex() {
	var m sync.Mutex
	add := adder(m.Lock, m.Unlock)
	together(add, add, add)
	check.Assert(count == 3 && m.TryLock(), "the mutex is not free")
	m.Unlock()
}

// explore --deep: verdict=ok
func timedMutex() {
	var m sync.Mutex
	together(adder(m.Lock, m.Unlock), func() {
		if m.LockFor(sched.Second) {
			count++
			m.Unlock()
		}
	})
	check.Assert(m.TryLock(), "the mutex is not free")
	m.Unlock()
}

// explore --deep: verdict=ok
func cond() { awaitCount(1, (*sync.Cond).Signal) }

// explore --deep: verdict=ok
func broadcast() { awaitCount(2, (*sync.Cond).Broadcast) }

func awaitCount(waiters int, announce func(*sync.Cond)) {
	var m sync.Mutex
	c := sync.NewCond(&m)
	wait := func() {
		for m.Lock(); count == 0; {
			c.Wait()
		}
		m.Unlock()
	}
	together(adder(m.Lock, func() { announce(c); m.Unlock() }), []func(){wait, wait}[:waiters]...)
}

// explore --deep: verdict=ok
func hoare() {
	m := sync.NewMonitor(sync.Hoare)
	c := m.NewCondition()
	together(adder(m.Enter, func() { c.Signal(); count++; m.Leave() }), func() {
		m.Enter()
		if count == 0 {
			c.Wait()
			check.Assert(count == 1, "the signaller went on first")
		}
		m.Leave()
	})
}

// explore --deep: verdict=ok
func phaseFair() { readAndWrite(sync.PhaseFair) }

// explore --deep: verdict=ok
func preferReaders() { readAndWrite(sync.PreferReaders) }

// explore --deep: verdict=ok
func preferWriters() { readAndWrite(sync.PreferWriters) }

func readAndWrite(policy sync.Policy) {
	l := sync.NewRWLock(policy)
	together(adder(l.Lock, l.Unlock), reader(l), reader(l))
}

func reader(l *sync.RWLock) func() {
	return func() {
		l.RLock()
		check.Assert(count <= 1, "read too much")
		l.RUnlock()
	}
}

// A writer that gives up must let in the readers that it held back.
//
// explore --deep: verdict=ok
func timedWriter() {
	var l sync.RWLock
	l.RLock()
	together(func() {}, reader(&l), func() { check.Assert(!l.LockFor(sched.Second), "wrote beside a reader") })
	l.RUnlock()
}

// explore --deep: verdict=ok
func buffered() { pass(make(chan int, 1)) }

// explore --deep: verdict=ok
func rendezvous() { pass(make(chan int)) }

func pass(c chan int) {
	together(func() { check.Assert(<-c+<-c == 3, "a value was lost") }, func() { c <- 1 }, func() { c <- 2 })
}

// explore --deep: verdict=ok
func closing() {
	c := make(chan int)
	wait := func() { <-c }
	together(func() { close(c) }, wait, wait)
}

// explore --deep: verdict=ok
func crossedSelects() {
	a, b := make(chan int), make(chan int)
	var got [2]int
	exchange := func(i int, out, in chan int) func() {
		return func() {
			select {
			case out <- 1:
			case got[i] = <-in:
			}
		}
	}
	together(exchange(0, a, b), exchange(1, b, a))
	check.Assert(got[0]+got[1] == 1, "not exactly one value was passed")
}

// explore --deep: verdict=ok
// explore --deep --cpus 1: verdict=ok
func lockAgainstHandler() {
	var l sync.SpinLock
	var saved sync.InterruptState
	shareWithHandler(&l, func() { saved = l.LockIRQ() }, func() { l.UnlockIRQ(saved) })
}

// explore --deep: verdict=deadlock
// explore --cpus 2: verdict=deadlock
func plainLockAgainstHandler() {
	var l sync.SpinLock
	shareWithHandler(&l, l.Lock, l.Unlock)
}

// The holder cannot move to another CPU while the handler spins on top of it.
//
// explore: verdict=no-progress
func ownLockAgainstHandler() {
	var l flagLock
	shareWithHandler(&l, l.Lock, l.Unlock)
}

type flagLock struct{ held sync.AtomicInt }

func (l *flagLock) Unlock() { l.held.Store(0) }

func (l *flagLock) Lock() {
	for l.held.TestAndSet() {
	}
}

func shareWithHandler(l interface {
	Lock()
	Unlock()
}, lock, unlock func()) {
	done := sync.NewSemaphore(0)
	device := sched.Timer{Do: adder(l.Lock, func() { l.Unlock(); done.Signal() })}
	device.Start(sched.Deadline(sched.Millisecond))
	adder(lock, unlock)()
	done.Wait()
}

func section(enter, leave func()) {
	check.CriticalSection(2, func(int) { enter() }, func(int) { leave() })
}

// explore --deep: verdict=ok
func fairMutex() {
	var m sync.Mutex
	section(m.Lock, m.Unlock)
}

// explore --deep: verdict=ok
func fairSemaphore() {
	s := sync.NewSemaphore(1)
	section(s.Wait, s.Signal)
}

// explore --deep: mutual-exclusion=holds starvation-freedom=violated
// explore: mutual-exclusion=holds starvation-freedom=violated
func unfairSpinLock() {
	var l sync.SpinLock
	section(l.Lock, l.Unlock)
}

// explore --cpus 1: verdict=ok prints=highlow
// explore --cpus 2: verdict=ok outcomes=2
func priorities() {
	start := func(name string, priority int) *sched.Thread {
		t := sched.New(name, func() { println(name) })
		t.SetPriority(priority)
		t.Start()
		return t
	}
	low, high := start("low", 10), start("high", 20)
	low.Join()
	high.Join()
}

// explore --cpus 1 --races=false: verdict=ok
// explore --cpus 1 --races=false --deep: verdict=ok
func inheritance() {
	var m sync.Mutex
	m.Lock()
	high := sched.New("high", adder(m.Lock, m.Unlock))
	high.SetPriority(40)
	high.Start()
	check.Assert(sched.Current().Priority() == 40, "the owner has not inherited")
	m.Unlock()
	check.Assert(count == 1, "the waiter did not run at once")
}
