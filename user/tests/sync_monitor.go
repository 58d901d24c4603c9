package main

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
)

func init() {
	add("monitor: threads enter in order of arrival", monitorEntryOrder)
	add("monitor: Mesa's waiter joins the tail of the entry queue", func(t *ktap.T) {
		resumeOrder(t, sync.Mesa, (*sync.Condition).Signal, "signaller, newcomer, 0")
	})
	add("monitor: Hoare's waiter runs at once, and then the signaller", func(t *ktap.T) {
		resumeOrder(t, sync.Hoare, (*sync.Condition).Signal, "0, signaller, newcomer")
	})
	add("monitor: under signal and exit, the waiter follows the signaller", func(t *ktap.T) {
		resumeOrder(t, sync.SignalAndExit, (*sync.Condition).Signal, "0, newcomer")
	})
	add("monitor: Broadcast under each semantics", func(t *ktap.T) {
		resumeOrder(t, sync.Mesa, (*sync.Condition).Broadcast, "signaller, newcomer, 0, 1")
		resumeOrder(t, sync.Hoare, (*sync.Condition).Broadcast, "0, 1, signaller, newcomer")
		resumeOrder(t, sync.SignalAndExit, (*sync.Condition).Broadcast, "0, 1, newcomer")
	})
	add("monitor: rank comes before priority, and that before arrival", monitorRanks)
	add("monitor: a signal with no waiter is lost, and a timeout returns inside", monitorTimeout)
	add("monitor: a signal just after the timeout is not lost", monitorLateSignal)
	add("monitor: a timeout after the signal does not jump the queue", monitorTimeoutInQueue)
	add("monitor: under Hoare, if is enough", hoareNeedsNoLoop)
	add("monitor: Java's is re-entrant, with one wait set", javaWaitSet)
	add("cond: serves by priority, then by arrival", func(t *ktap.T) {
		var m sync.Mutex
		c := sync.NewCond(&m)
		servesByPriority(t, func() { m.Lock(); c.Wait(); m.Unlock() }, func() { m.Lock(); c.Signal(); m.Unlock() })
	})
	add("cond: a signal with no waiter is lost, and a timeout returns with the lock", condTimeout)
	add("cond: a signal just after the timeout is not lost", condLateSignal)
	add("cond: Wait frees a re-entrant lock wholly", condFreesEveryHold)
}

func monitorEntryOrder(t *ktap.T) {
	var m sync.Monitor
	var d diary
	t.Check(m.TryEnter(), "a free monitor was refused")
	for id, priority := range []int{20, 40, 30} {
		parked(priority, func() { m.Enter(); d.note(id); m.Leave() })
	}
	t.Check(!elsewhere(func() bool { return m.TryEnter() || m.EnterFor(brief) }), "two threads are inside")
	m.Leave()
	t.Check(m.EnterFor(ample), "a wait that was served failed")
	d.expect(t, "0, 1, 2")
	m.Leave()
}

// resumeOrder resumes a condition that has two waiters, while a newcomer is at the entry.
func resumeOrder(t *ktap.T, semantics sync.Semantics, resume func(*sync.Condition), want string) {
	m := sync.NewMonitor(semantics)
	c := m.NewCondition()
	var d diary
	waiter := func(id int) *sched.Thread { return parked(31, func() { m.Enter(); c.Wait(); d.note(id); m.Leave() }) }
	first, second := waiter(0), waiter(1)
	m.Enter()
	newcomer := parked(40, func() { m.Enter(); d.note("newcomer"); m.Leave() })
	resume(c)
	if m.Held() {
		d.note("signaller")
		m.Leave()
	}
	m.Enter()
	d.expect(t, want)
	c.Broadcast()
	if m.Held() {
		m.Leave()
	}
	joinEach(first, second, newcomer)
}

func monitorRanks(t *ktap.T) {
	m := sync.NewMonitor(sync.Hoare)
	c := m.NewCondition()
	var d diary
	for id, w := range []struct{ rank, priority int }{{7, 60}, {3, 20}, {3, 20}, {3, 30}, {0, 1}} {
		parked(w.priority, func() { m.Enter(); c.WaitRank(w.rank); d.note(id); m.Leave() })
	}
	m.Enter()
	for left := 5; left > 0; left-- {
		ktap.Equal(t, "the number waiting", c.Waiting(), left)
		c.Signal()
	}
	m.Leave()
	d.expect(t, "4, 3, 1, 2, 0")
}

func monitorTimeout(t *ktap.T) {
	for _, semantics := range []sync.Semantics{sync.Mesa, sync.Hoare} {
		m := sync.NewMonitor(semantics)
		c := m.NewCondition()
		m.Enter()
		c.Signal()
		t.Check(!c.WaitFor(brief), "an earlier signal ended the wait")
		t.Check(m.Held() && c.Waiting() == 0, "the waiter is not back inside")
		m.Leave()
	}
}

func monitorLateSignal(t *ktap.T) {
	for _, semantics := range []sync.Semantics{sync.Mesa, sync.Hoare} {
		m := sync.NewMonitor(semantics)
		c := m.NewCondition()
		signalled := afterItsTimeout(t,
			func() bool { m.Enter(); defer m.Leave(); return c.WaitFor(brief) },
			func() { m.Enter(); c.Signal(); m.Leave() })
		t.Check(signalled, "the signal was spent on a waiter that then reported a timeout")
	}
}

func monitorTimeoutInQueue(t *ktap.T) {
	var m sync.Monitor
	c := m.NewCondition()
	var d diary
	afterItsTimeout(t,
		func() bool { m.Enter(); d.note("signalled", c.WaitFor(brief)); m.Leave(); return true },
		func() {
			m.Enter()
			c.Signal()
			sched.Sleep(10 * brief) // The waiter runs, and finds that its turn has not come.
			d.note("signaller")
			m.Leave()
		})
	d.expect(t, "signaller, signalled true")
}

func hoareNeedsNoLoop(t *ktap.T) {
	m := sync.NewMonitor(sync.Hoare)
	free, busy := m.NewCondition(), false
	crowd(5, func(int) {
		for range 30 {
			m.Enter()
			if busy {
				free.Wait()
			}
			t.Check(!busy, "the waiter found its condition false")
			busy = true
			m.Leave()
			jitter()
			m.Enter()
			busy = false
			free.Signal()
			m.Leave()
		}
	})()
}

func javaWaitSet(t *ktap.T) {
	var j sync.JavaMonitor
	var d diary
	var waiters []*sched.Thread
	for id := range 3 {
		waiters = append(waiters, parked(31, func() {
			j.Enter()
			j.Enter()
			j.Wait()
			j.Leave()
			d.note(id)
			j.Leave()
		}))
	}
	j.Enter()
	j.Notify()
	j.Leave()
	j.Enter()
	d.expect(t, "0")
	j.NotifyAll()
	t.Check(!j.WaitFor(brief), "a thread notified itself")
	d.expect(t, "0, 1, 2")
	j.Leave()
	joinEach(waiters...)
}

func condTimeout(t *ktap.T) {
	var m sync.Mutex
	c := sync.NewCond(&m)
	m.Lock()
	c.Signal()
	t.Check(!c.WaitFor(brief) && !c.WaitFor(0), "an earlier signal ended the wait")
	t.Check(m.Held(), "the waiter does not have its lock back")
	m.Unlock()
	waiter := parked(31, func() { m.Lock(); t.Check(c.WaitFor(ample), "a signalled wait failed"); m.Unlock() })
	m.Lock()
	c.Signal()
	awaitParkedOn(waiter, seam.Mutex)
	m.Unlock()
	waiter.Join()
}

func condLateSignal(t *ktap.T) {
	var m sync.Mutex
	c := sync.NewCond(&m)
	signalled := afterItsTimeout(t,
		func() bool { m.Lock(); defer m.Unlock(); return c.WaitFor(brief) },
		func() { m.Lock(); c.Signal(); m.Unlock() })
	t.Check(signalled, "the signal was spent on a waiter that then reported a timeout")
}

func condFreesEveryHold(t *ktap.T) {
	var m sync.RecursiveMutex
	var section sync.CriticalSection
	for _, l := range []struct {
		owned        sync.OwnedLock
		lock, unlock func()
	}{{&m, m.Lock, m.Unlock}, {&section, section.Enter, section.Leave}} {
		c := sync.NewCond(l.owned)
		waiter := parked(31, func() {
			l.lock()
			l.lock()
			c.Wait()
			l.unlock()
			t.Check(l.owned.Held(), "Wait restored only one of two holds")
			l.unlock()
		})
		l.lock()
		c.Broadcast()
		l.unlock()
		waiter.Join()
	}
}
