package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
	"sync/atomic"
)

func init() {
	add("event: an automatic one serves by priority, then by arrival", func(t *ktap.T) {
		e := sync.NewEvent(sync.AutoReset)
		servesByPriority(t, e.Wait, e.Set)
	})
	add("event: an automatic one remembers a Set, and does not count them", autoEvent)
	add("event: a manual one lets everybody through until Reset", manualEvent)
	add("event: a Set just after the timeout is not lost", func(t *ktap.T) {
		var e sync.Event
		t.Check(afterItsTimeout(t, func() bool { return e.WaitFor(brief) }, e.Set), "the waiter missed the event")
		t.Check(!e.TryWait(), "the event counted twice")
	})
	add("dispatcher: a timer is set once, or after every period", waitableTimer)
	add("dispatcher: WaitAny takes the lowest that is available, and no other", waitAnyTakesOne)
	add("dispatcher: each kind of object ends a WaitAny", waitAnyIsWoken)
	add("dispatcher: WaitAll takes nothing until it can take everything", waitAllTakesAll)
	add("dispatcher: a handler can end a wait", handlerEndsWaits)
	add("barrier: nobody leaves a round until all have come", barrierRounds)
	add("completion: counts, or completes for good", completionCounts)
	add("completion: serves by priority, then by arrival", func(t *ktap.T) {
		var c sync.Completion
		servesByPriority(t, c.Wait, c.Complete)
	})
	add("once: the others wait for the first", onceHoldsOthers)
	add("once: a panic counts as done", oncePanics)
}

func autoEvent(t *ktap.T) {
	var e sync.Event
	e.Set()
	e.Set()
	t.Check(e.TryWait() && !e.WaitFor(brief), "two Sets must let exactly one later wait through")
	first, second := parked(1, e.Wait), parked(1, e.Wait)
	e.Set()
	e.Set() // It counts, even if the first waiter has not yet run.
	joinEach(first, second)
	t.Check(!e.TryWait(), "it is still set")
}

func manualEvent(t *ktap.T) {
	e := sync.NewEvent(sync.ManualReset)
	waiters := []*sched.Thread{parked(1, e.Wait), parked(2, e.Wait), parked(1, e.Wait)}
	e.Set()
	t.Check(e.TryWait() && e.WaitFor(0), "a wait reset it")
	e.Reset()
	joinEach(waiters...)
	t.Check(!e.TryWait(), "Reset did not")
}

func waitableTimer(t *ktap.T) {
	timer := sync.NewTimer(sync.AutoReset)
	timer.Start(ample)
	t.Check(!timer.WaitFor(brief) && timer.Stop() && !timer.Stop(), "Stop must cancel a running timer, once")
	start := sched.Now()
	timer.Start(brief)
	timer.Wait()
	t.Check(sched.Now() >= start+brief, "it was set early")
	t.Check(!timer.WaitFor(2*brief) && !timer.Stop(), "it was set again")

	start = sched.Now()
	timer.StartPeriodic(sched.Millisecond)
	for range 3 {
		timer.Wait()
	}
	t.Check(sched.Now() >= start+3*sched.Millisecond && timer.Stop(), "three periods must pass, and leave it running")

	manual := sync.NewTimer(sync.ManualReset)
	manual.Start(0)
	manual.Wait()
	t.Check(manual.TryWait(), "a wait reset a manual timer")
	manual.Start(ample)
	t.Check(!manual.TryWait() && manual.Stop(), "Start did not reset it")
}

func waitAnyTakesOne(t *ktap.T) {
	var e sync.Event
	var m sync.Mutex
	s := sync.NewSemaphore(1)
	ktap.Equal(t, "the first index", sync.WaitAny(&e, s, &m), 1)
	t.Check(!m.Held(), "it took the mutex too")
	ktap.Equal(t, "the second index", sync.TryWaitAny(&e, s, &m), 2)
	ktap.Equal(t, "the index when none is available", sync.TryWaitAny(&e, s, &m), -1)
	m.Unlock()
	ktap.Equal(t, "the index after a timeout", sync.WaitAnyFor(brief, &e, s), -1)
}

func waitAnyIsWoken(t *ktap.T) {
	var e sync.Event
	var s sync.Semaphore
	var m sync.Mutex
	timer := sync.NewTimer(sync.AutoReset)
	m.Lock()
	for want, release := range []func(){e.Set, s.Signal, func() { timer.Start(0) }, m.Unlock} {
		waiter := parked(1, func() {
			ktap.Equal(t, "the index", sync.WaitAny(&e, &s, timer, &m), want)
			ktap.Equal(t, "whether it holds the mutex", m.Held(), want == 3)
			if m.Held() {
				m.Unlock()
			}
		})
		release()
		ktap.Equal(t, "what a newcomer gets", sync.TryWaitAny(&e, &s), -1)
		waiter.Join()
	}
}

func waitAllTakesAll(t *ktap.T) {
	var e sync.Event
	var m sync.Mutex
	s := sync.NewSemaphore(1)
	t.Check(!sync.TryWaitAll(s, &m, &e) && !sync.WaitAllFor(brief, s, &m, &e), "it passed without the event")
	waiter := parked(40, func() { sync.WaitAll(s, &m, &e); m.Unlock() })
	t.Check(m.TryLock() && s.Value() == 1, "it took some while it waited for others")
	e.Set()
	t.Check(isParked(waiter) && e.TryWait(), "it took the event without the mutex")
	e.Set()
	m.Unlock()
	waiter.Join()
	t.Check(s.Value() == 0 && !e.TryWait(), "it did not take everything")
}

func handlerEndsWaits(t *ktap.T) {
	stayOn(0)
	var e sync.Event
	var c sync.Completion
	var b sync.BinarySemaphore
	var s1, s2 sync.Semaphore
	waiters := []*sched.Thread{parked(40, func() { sync.WaitAll(&e, &b) }), parked(40, c.Wait), parked(40, func() { sync.AndWait(&s1, &s2) })}
	tookEarly := true
	interruptMe(func() {
		tookEarly = e.TryWait() || c.TryWait() || b.TryWait() || sync.TryAndWait(&s1, &s2)
		e.Set()
		b.Signal()
		c.Complete()
		sync.AndSignal(&s1, &s2)
	})
	joinEach(waiters...)
	t.Check(!tookEarly, "a try succeeded before its signal")
}

func barrierRounds(t *ktap.T) {
	const parties, rounds = 5, 20
	b := sync.NewBarrier(parties)
	var arrived, last [rounds]atomic.Int32
	crowd(parties, func(int) {
		for round := range rounds {
			jitter()
			arrived[round].Add(1)
			if b.Wait() {
				last[round].Add(1)
			}
			ktap.Equal(t, "the threads that had come", arrived[round].Load(), parties)
		}
	})()
	for round := range last {
		ktap.Equal(t, "the threads that were told they came last", last[round].Load(), 1)
	}
	t.Check(sync.NewBarrier(1).Wait(), "a thread alone is not the last")
}

func completionCounts(t *ktap.T) {
	var c sync.Completion
	c.Complete()
	c.Complete()
	t.Check(c.TryWait() && c.WaitFor(0) && !c.WaitFor(brief), "two completions must end exactly two waits")
	first, second := parked(31, c.Wait), parked(31, c.Wait)
	c.CompleteAll()
	joinEach(first, second)
	c.Complete()
	t.Check(c.TryWait() && c.WaitFor(0), "CompleteAll did not last")
	c.Reset()
	t.Check(!c.TryWait(), "Reset did not")
}

func onceHoldsOthers(t *ktap.T) {
	var once sync.Once
	var d diary
	var second *sched.Thread
	again := func() { once.Do(func() { d.note("again") }); d.note("returned") }
	once.Do(func() { second = parked(40, again); d.note("first") })
	second.Join()
	again()
	d.expect(t, "first, returned, returned")
}

func oncePanics(t *ktap.T) {
	var once sync.Once
	defer func() {
		t.Check(recover() != nil, "the panic was swallowed")
		once.Do(func() { t.Check(false, "it ran a second function") })
	}()
	once.Do(func() { panic("the first function") })
}
