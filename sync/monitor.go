package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Monitor lets one thread in at a time, and has Conditions on which they can
// wait (Hoare, 1974). Threads enter in order of arrival, whatever their
// priority, and lend none. It is not re-entrant. The zero value is a Mesa monitor.
type Monitor struct {
	ordered
	semantics Semantics // Fixed at creation.

	guard sched.Guard // Guards the fields below, and the conditions' queues.
	owner *sched.Thread

	// Who gets the monitor next, in this order.
	signalled sched.WaitQueue // The waiter to which the owner is giving way.
	urgent    sched.WaitQueue // Signallers that have given way.
	entry     sched.WaitQueue
}

// Enter waits until the monitor is the caller's.
// Context: threads only; may sleep.
func (m *Monitor) Enter() {
	sched.MightSleep(seam.Monitor, &m.tag, 0)
	m.guard.Lock()
	m.checkOutside()
	if m.owner == nil {
		m.owner = sched.Current()
		m.guard.Unlock()
	} else {
		m.entry.Sleep(&m.guard, seam.Monitor, &m.tag) // passOn makes us the owner.
	}
	seam.Note(seam.Acquired, seam.Monitor, &m.tag)
}

// Leave passes the monitor to the next thread, or frees it.
// Context: inside the monitor only.
func (m *Monitor) Leave() {
	m.checkInside()
	seam.Note(seam.Release, seam.Monitor, &m.tag)
	m.guard.Lock()
	m.passOn()
	m.guard.Unlock()
}

// passOn hands the monitor straight over, so that no newcomer can slip in.
func (m *Monitor) passOn() {
	queue := &m.entry
	if !m.signalled.Empty() {
		queue = &m.signalled
	} else if !m.urgent.Empty() {
		queue = &m.urgent
	}
	m.owner = queue.Oldest()
	if m.owner != nil {
		queue.Wake(m.owner)
	}
}

// Semantics says who goes on inside a Monitor after a signal: both cannot.
type Semantics uint8

const (
	// Mesa is signal and continue. The waiter joins the tail of the entry queue,
	// so others may come first, and it must test its condition again.
	Mesa Semantics = iota
	// Hoare is signal and wait. The waiter runs at once, and finds its condition
	// true. The signaller comes back before any thread of the entry queue.
	Hoare
	// SignalAndExit is Concurrent Pascal's. The waiter runs at once, because
	// Signal also leaves the monitor, whether or not anybody waits.
	SignalAndExit
)

// NewMonitor returns a monitor with the given semantics.
func NewMonitor(semantics Semantics) *Monitor {
	if semantics > SignalAndExit {
		seam.Misuse(seam.Monitor, nil, "made a monitor with unknown semantics", "Choose Mesa, Hoare or SignalAndExit.")
	}
	m := &Monitor{semantics: semantics}
	seam.Note(seam.Create, seam.Monitor, &m.tag)
	return m
}

// TryEnter enters if the monitor is free, and reports whether it did.
// Context: threads only.
func (m *Monitor) TryEnter() bool { return m.enterUntil(noWait) }

// EnterFor is Enter with a timeout, and reports whether it entered.
// Context: threads only; may sleep.
func (m *Monitor) EnterFor(timeout sched.Duration) bool { return m.enterUntil(sched.Deadline(timeout)) }

func (m *Monitor) enterUntil(deadline sched.Duration) bool {
	r := begin(seam.Monitor, &m.tag, 0, deadline)
	checkThread(seam.Monitor, &m.tag)
	m.guard.Lock()
	if deadline != noWait {
		m.checkOutside()
	}
	entered := m.owner == nil
	if entered {
		m.owner = sched.Current()
	} else if r.sleep(&m.entry, &m.guard) {
		return r.end(true)
	}
	m.guard.Unlock()
	return r.end(entered)
}

// Held reports whether the caller is inside the monitor.
// Context: any.
func (m *Monitor) Held() bool {
	m.guard.Lock()
	owner := m.owner
	m.guard.Unlock()
	return owner == sched.Current() && !sched.InInterrupt()
}

// checkOutside needs the guard.
func (m *Monitor) checkOutside() {
	checkThread(seam.Monitor, &m.tag)
	if m.owner == sched.Current() {
		seam.Misuse(seam.Monitor, &m.tag, "entered again, from inside it,", "It would wait for itself. Leave first, or use a JavaMonitor.")
	}
}

func (m *Monitor) checkInside() {
	if !m.Held() {
		seam.Misuse(seam.Monitor, &m.tag, "left, without being inside it,",
			"Pair each Leave with an Enter. Under SignalAndExit, Signal has already left.")
	}
}
