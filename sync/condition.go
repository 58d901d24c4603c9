package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Condition is a queue of threads that wait inside a Monitor. Unlike a
// semaphore it has no memory: a signal that finds no waiter does nothing. Waiters
// are chosen by rank, then by priority, then in order of arrival.
type Condition struct {
	named
	monitor *Monitor
	waiters sched.WaitQueue // Guarded by the monitor's guard.
}

// NewCondition returns a new condition of the monitor.
func (m *Monitor) NewCondition() *Condition {
	c := &Condition{monitor: m}
	seam.Note(seam.Create, seam.Condition, &c.tag)
	return c
}

// Wait gives up the monitor until the caller is signalled and has it again.
// Context: inside the monitor only; may sleep.
func (c *Condition) Wait() { c.wait(0, sched.Forever) }

// WaitRank is the conditional wait: Signal chooses the lowest rank. That of
// Wait is 0, and none may be negative.
// Context: inside the monitor only; may sleep.
func (c *Condition) WaitRank(rank int) {
	if rank < 0 {
		seam.Misuse(seam.Condition, &c.tag, "waited with a negative rank on", "Ranks run from 0, which is served first.")
	}
	c.wait(rank, sched.Forever)
}

// WaitFor is Wait with a timeout, and reports whether it was signalled. Either
// way it returns inside the monitor.
// Context: inside the monitor only; may sleep.
func (c *Condition) WaitFor(timeout sched.Duration) bool { return c.wait(0, sched.Deadline(timeout)) }

func (c *Condition) wait(rank int, deadline sched.Duration) bool {
	r := begin(seam.Condition, &c.tag, 0, deadline)
	m := c.inside("waited, outside its monitor, on")
	seam.NoteAs(seam.Release, seam.Monitor, &m.tag, seam.Joint)
	m.guard.Lock()
	c.waiters.AddRanked(seam.Condition, &c.tag, rank)
	m.passOn()
	m.guard.Unlock()
	sched.BlockUntil(deadline) // Signal only moves us to a queue of the monitor. passOn wakes us.

	if deadline != sched.Forever && c.timedOut() {
		r.end(false)
		m.Enter()
		return false
	}
	r.end(true)
	seam.NoteAs(seam.Attempt, seam.Monitor, &m.tag, seam.Joint)
	seam.Note(seam.Acquired, seam.Monitor, &m.tag)
	return true
}

// timedOut settles a timed wait. If a signal came first, it returns inside the monitor.
func (c *Condition) timedOut() bool {
	m, self := c.monitor, sched.Current()
	m.guard.Lock()
	late := c.waiters.Remove(self)
	queued := !late && m.owner != self // The clock woke us after the signal, but before our turn.
	if queued {
		sched.PrepareToBlock(seam.Monitor, &m.tag)
	}
	m.guard.Unlock()
	if queued {
		sched.Block()
	}
	return late
}

// Signal resumes the first waiter, as the monitor's Semantics say.
// Context: inside the monitor only; under Hoare it may sleep.
func (c *Condition) Signal() { c.resume(false, "signalled, outside its monitor,") }

// Broadcast resumes every thread that waits now. Under Hoare and SignalAndExit
// they run in turn, ahead of the signaller and of the entry queue, and only the
// first is sure to find the condition true.
// Context: inside the monitor only; under Hoare it may sleep.
func (c *Condition) Broadcast() { c.resume(true, "broadcast, outside its monitor, on") }

func (c *Condition) resume(all bool, did string) {
	if c.monitor != nil && c.monitor.semantics != Mesa {
		seam.NoteAs(seam.Release, seam.Condition, &c.tag, seam.Overtakes)
	} else {
		seam.Note(seam.Release, seam.Condition, &c.tag)
	}
	m := c.inside(did)
	first, others := &m.signalled, &m.urgent
	if m.semantics == Mesa {
		first, others = &m.entry, &m.entry
	}
	m.guard.Lock()
	found := c.moveFirst(first)
	for all && c.moveFirst(others) {
	}
	m.guard.Unlock()

	if m.semantics == SignalAndExit {
		m.leave(seam.Joint)
	} else if m.semantics == Hoare && found {
		m.giveWay()
	}
}

// moveFirst moves the first waiter to a queue of the monitor, if there is one.
func (c *Condition) moveFirst(to *sched.WaitQueue) bool {
	t := c.waiters.First()
	if t != nil {
		c.waiters.Remove(t)
		to.Adopt(t, seam.Monitor, &c.monitor.tag)
	}
	return t != nil
}

// Waiting returns the number of threads that wait on the condition.
// Context: inside the monitor only.
func (c *Condition) Waiting() int {
	seam.Note(seam.Inspect, seam.Condition, &c.tag)
	c.inside("counted, outside its monitor, the waiters of")
	return c.waiters.Len()
}

// inside returns the monitor, in which the caller must be.
func (c *Condition) inside(did string) *Monitor {
	if c.monitor == nil {
		seam.Misuse(seam.Condition, &c.tag, "used the zero value of", "Make it with the monitor's NewCondition.")
	}
	if !c.monitor.Held() {
		seam.Misuse(seam.Condition, &c.tag, did, "Enter the monitor first. Under SignalAndExit, an earlier Signal has left it.")
	}
	return c.monitor
}
