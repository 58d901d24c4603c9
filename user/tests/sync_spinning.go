package main

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
	"sync/atomic"
)

// A spinner is a spinning lock whose operations all take the number of the caller's CPU.
type spinner struct {
	lock, unlock func(id int)
	try          func(id int) bool
}

func plainSpinner(l interface {
	Lock()
	Unlock()
	TryLock() bool
}) spinner {
	return spinner{func(int) { l.Lock() }, func(int) { l.Unlock() }, func(int) bool { return l.TryLock() }}
}

func boundedSpinner() spinner {
	l := sync.NewBoundedLock(sched.CPUs() + 1)
	return spinner{l.Lock, l.Unlock, l.TryLock}
}

func mcsSpinner() spinner {
	l, nodes := new(sync.MCSLock), make([]sync.MCSNode, sched.CPUs()+1)
	return spinner{
		func(id int) { l.Lock(&nodes[id]) },
		func(id int) { l.Unlock(&nodes[id]) },
		func(id int) bool { return l.TryLock(&nodes[id]) },
	}
}

func init() {
	add("spinning: SpinLock", func(t *ktap.T) { spinnerExcludes(t, plainSpinner(new(sync.SpinLock))) })
	add("spinning: test-and-set", func(t *ktap.T) { spinnerExcludes(t, plainSpinner(new(sync.TASLock))) })
	add("spinning: exchange", func(t *ktap.T) { spinnerExcludes(t, plainSpinner(new(sync.SwapLock))) })
	add("spinning: compare-and-swap", func(t *ktap.T) { spinnerExcludes(t, plainSpinner(new(sync.CASLock))) })
	add("spinning: ticket", func(t *ktap.T) { spinnerExcludes(t, plainSpinner(new(sync.TicketLock))) })
	add("spinning: writers", func(t *ktap.T) { spinnerExcludes(t, plainSpinner(new(sync.RWSpinLock))) })
	add("spinning: bounded waiting", func(t *ktap.T) { spinnerExcludes(t, boundedSpinner()) })
	add("spinning: MCS", func(t *ktap.T) { spinnerExcludes(t, mcsSpinner()) })
	add("spinning: ticket and MCS serve by arrival, and bounded waiting by number", func(t *ktap.T) {
		t.Needs(sched.CPUs() >= 4 && seam.On, "4 CPUs, and the seam")
		spinnerOrder(t, plainSpinner(new(sync.TicketLock)), "312")
		spinnerOrder(t, mcsSpinner(), "312")
		spinnerOrder(t, boundedSpinner(), "123")
	})
	add("spinning: readers share, and keep writers out", spinningReaders)
	add("spinning: a semaphore counts", spinningSemaphore)
	add("spinning: an atomic integer's operations", atomicIntResults)
}

func spinnerExcludes(t *ktap.T, s spinner) {
	for range 2 * (sched.CPUs() + 1) { // Enough for tickets to start again.
		t.Check(s.try(0), "a free lock was refused")
		t.Check(!s.try(1), "a held lock was taken")
		ktap.Equal(t, "the holder's preempt_count", sched.PreemptCount(), 1)
		s.unlock(0)
	}
	ktap.Equal(t, "preempt_count afterwards", sched.PreemptCount(), 0)

	// A fair lock waits for each CPU in turn, so many emulated ones would take long.
	const rounds = 25
	cpus := min(sched.CPUs(), 3)
	var total sync.Volatile[int]
	var arrived atomic.Int32
	var threads []*sched.Thread
	for cpu := range cpus {
		threads = append(threads, launch(cpu, 31, func() {
			arrived.Add(1)
			for round := range rounds {
				s.lock(cpu)
				seen := total.Load()
				if round == 0 { // Nobody leaves until all have set out.
					busyUntil(func() bool { return int(arrived.Load()) == cpus })
				}
				total.Store(seen + 1)
				s.unlock(cpu)
			}
		}))
	}
	joinEach(threads...)
	ktap.Equal(t, "the total", total.Load(), cpus*rounds)
}

// spinnerOrder has CPUs 3, 1 and 2 come to a held lock, in that order.
func spinnerOrder(t *ktap.T, s spinner, want string) {
	stayOn(0)
	var h history
	var spinning [4]atomic.Bool
	defer overhear(func(e seam.Event) {
		if e.Op == seam.Spin && e.Kind == seam.SpinLock {
			spinning[sched.CPU()].Store(true)
		}
	})()
	var threads []*sched.Thread
	s.lock(0)
	for _, cpu := range []int{3, 1, 2} {
		threads = append(threads, launch(cpu, 31, func() { s.lock(cpu); h.add('0' + byte(cpu)); s.unlock(cpu) }))
		busyUntil(spinning[cpu].Load)
	}
	s.unlock(0)
	joinEach(threads...)
	ktap.Equal(t, "the order", h.String(), want)
}

func spinningReaders(t *ktap.T) {
	var l sync.RWSpinLock
	l.RLock()
	t.Check(l.TryRLock() && !l.TryLock(), "a reader must keep out writers, and only them")
	l.RUnlock()
	t.Check(!l.TryLock(), "a writer got in beside the second reader")
	l.RUnlock()
	l.Lock()
	t.Check(!l.TryRLock(), "a reader got in beside a writer")
	l.Unlock()
	ktap.Equal(t, "preempt_count afterwards", sched.PreemptCount(), 0)
}

func spinningSemaphore(t *ktap.T) {
	s := sync.NewSpinSemaphore(2)
	s.Wait()
	t.Check(s.TryWait() && !s.TryWait(), "two permits did not serve exactly two")
	var signalled atomic.Bool
	alarm := &sched.Timer{Do: func() { signalled.Store(true); s.Signal() }}
	alarm.Start(sched.Deadline(brief))
	s.Wait()
	t.Check(signalled.Load(), "Wait returned before the signal")
	ktap.Equal(t, "the value", s.Value(), 0)
}

func atomicIntResults(t *ktap.T) {
	var a sync.AtomicInt
	t.Check(!a.TestAndSet() && a.TestAndSet(), "TestAndSet must report the bit as it was")
	ktap.Equal(t, "the result of Add", a.Add(-3), -2)
	ktap.Equal(t, "the result of Exchange", a.Exchange(7), -2)
	t.Check(!a.CompareAndSwap(6, 8) && a.CompareAndSwap(7, 9), "CompareAndSwap must swap only on a match")
	ktap.Equal(t, "the value", a.Load(), 9)
	a.Store(0)
	onEveryCPU(func(int) {
		for range 1000 {
			a.Add(1)
		}
	})
	ktap.Equal(t, "the total", int(a.Load()), 1000*sched.CPUs())
}
