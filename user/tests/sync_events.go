package main

import (
	"fmt"
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
	"strings"
)

// The checkers know the primitives only by their events, so those are part of the contract.

func init() { add("seam: each primitive reports what it does", primitivesReport) }

// eventsOf returns what the caller reports about named objects while it runs body.
func eventsOf(body func()) string {
	self := sched.Current()
	heard := make([]seam.Event, 0, 32)
	stop := overhear(func(e seam.Event) {
		if sched.Current() == self && !sched.InInterrupt() && e.Op <= seam.Release && e.Tag != nil {
			heard = append(heard, e)
		}
	})
	body()
	stop()
	var words []string
	for _, e := range heard {
		word := [...]string{seam.Attempt: "?", seam.Acquired: "+", seam.GaveUp: "!", seam.Release: "-"}[e.Op] + e.Tag.Name
		if e.Kind == seam.Semaphore {
			word += fmt.Sprint(e.Value)
		}
		for _, m := range []struct {
			mode seam.Mode
			name string
		}{{seam.Shared, "/shared"}, {seam.Try, "/try"}, {seam.Timed, "/timed"}} {
			if e.Mode&m.mode != 0 {
				word += m.name
			}
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func primitivesReport(t *ktap.T) {
	t.Needs(seam.On, "the seam")
	var (
		m       sync.RecursiveMutex
		mutex   sync.Mutex
		a, b    sync.Semaphore
		rw      sync.RWLock
		ticket  sync.TicketLock
		monitor sync.Monitor
		event   sync.Event
		once    sync.Once
		cond    = sync.NewCond(&m)
		inner   = monitor.NewCondition()
	)
	for name, object := range map[string]interface{ SetName(string) }{"m": &m, "x": &mutex, "a": &a, "b": &b,
		"rw": &rw, "t": &ticket, "mon": &monitor, "e": &event, "o": &once, "c": cond, "i": inner} {
		object.SetName(name)
	}
	expect := func(want string, body func()) { ktap.Equal(t, "the events", eventsOf(body), want) }

	expect("?a1/try !a1/try -a1 ?a1 +a1 ?a1/timed !a1/timed", func() { a.TryWait(); a.Signal(); a.Wait(); a.WaitFor(brief) })
	expect("-a3 -b1 ?a2 ?b0 +a2 +b0", func() {
		sync.SetSignal(sync.Claim{Semaphore: &a, Amount: 3}, sync.Claim{Semaphore: &b, Amount: 1})
		sync.SetWait(sync.Claim{Semaphore: &a, Threshold: 2, Amount: 2}, sync.Claim{Semaphore: &b, Threshold: 1})
	})
	expect("?m +m ?c/timed -m !c/timed ?m +m -c -m", func() {
		m.Lock()
		m.Lock()
		cond.WaitFor(brief)
		cond.Signal()
		m.Unlock()
		m.Unlock()
	})
	expect("?mon +mon ?i/timed -mon !i/timed ?mon +mon -mon", func() { monitor.Enter(); inner.WaitFor(brief); monitor.Leave() })
	expect("?rw/shared +rw/shared ?rw/try !rw/try -rw/shared", func() { rw.RLock(); rw.TryLock(); rw.RUnlock() })
	expect("?t +t ?t/try !t/try -t", func() { ticket.Lock(); ticket.TryLock(); ticket.Unlock() })
	expect("?e/timed ?x/timed !e/timed +x/timed -x", func() { sync.WaitAny(&event, &mutex); mutex.Unlock() })
	expect("-e ?e ?x +e +x -x", func() { event.Set(); sync.WaitAll(&event, &mutex); mutex.Unlock() })
	expect("?o +o -o ?o +o", func() { once.Do(func() {}); once.Do(nil) })
}
