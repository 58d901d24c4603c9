package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"math"
)

// A Condition is a queue of threads that wait inside a Monitor. Unlike a
// semaphore it has no memory: a signal that finds no waiter does nothing. Waiters
// are chosen by rank, then by priority, then in order of arrival.
type Condition struct {
	named
	monitor *Monitor
	waiters sched.WaitQueue // Guarded by the monitor's guard.
}

// Wait gives up the monitor until the caller is signalled and has it again.
// Context: inside the monitor only; may sleep.
func (c *Condition) Wait() { c.WaitRank(0) }

// WaitRank is the conditional wait: Signal chooses the lowest rank. None may be negative.
// Context: inside the monitor only; may sleep.
func (c *Condition) WaitRank(rank int) {
	sched.MightSleep(seam.Condition, &c.tag, 0)
	c.enqueueAndLeave(rank)
	sched.Block() // Signal only moves us to a queue of the monitor. passOn wakes us, as its owner.
	c.noteReturn(0)
}

// Signal resumes the first waiter, as the monitor's Semantics say.
// Context: inside the monitor only; under Hoare it may sleep.
func (c *Condition) Signal() { c.resume(1, "signalled, outside its monitor,") }

// resume moves up to most waiters to the monitor's queues. did is for the report if the caller is outside.
func (c *Condition) resume(most int, did string) {
	seam.NoteAs(seam.Release, seam.Condition, &c.tag, c.signalMode())
	m := c.inside(did)
	switch m.semantics {
	case Mesa:
		c.move(most, &m.entry, &m.entry)
	case Hoare:
		if c.move(most, &m.signalled, &m.urgent) > 0 {
			m.giveWay()
		}
	case SignalAndExit:
		c.move(most, &m.signalled, &m.urgent)
		m.exit()
	}
}

func (c *Condition) enqueueAndLeave(rank int) {
	m := c.inside("waited, outside its monitor, on")
	if rank < 0 {
		seam.Misuse(seam.Condition, &c.tag, "waited with a negative rank on", "Ranks run from 0, which is served first.")
	}
	seam.NoteAs(seam.Release, seam.Monitor, &m.tag, seam.Joint)
	m.guard.Lock()
	c.waiters.AddRanked(seam.Condition, &c.tag, rank)
	m.passOn()
	m.guard.Unlock()
}

// move puts the first waiter in one queue of the monitor, and any more in another. It returns how many it moved.
func (c *Condition) move(most int, first, others *sched.WaitQueue) (moved int) {
	c.monitor.guard.Lock()
	for to := first; moved < most && !c.waiters.Empty(); to = others {
		t := c.waiters.First()
		c.waiters.Remove(t)
		to.Adopt(t, seam.Monitor, &c.monitor.tag)
		moved++
	}
	c.monitor.guard.Unlock()
	return moved
}

// giveWay is the second half of a Hoare signal.
func (m *Monitor) giveWay() {
	seam.NoteAs(seam.Release, seam.Monitor, &m.tag, seam.Joint)
	seam.NoteAs(seam.Attempt, seam.Monitor, &m.tag, seam.Joint)
	m.guard.Lock()
	m.passOn()
	m.urgent.Sleep(&m.guard, seam.Monitor, &m.tag)
	seam.Note(seam.Acquired, seam.Monitor, &m.tag)
}

// exit is the second half of a signal under SignalAndExit.
func (m *Monitor) exit() {
	seam.NoteAs(seam.Release, seam.Monitor, &m.tag, seam.Joint)
	m.guard.Lock()
	m.passOn()
	m.guard.Unlock()
}

// NewCondition returns a new condition of the monitor.
func (m *Monitor) NewCondition() *Condition {
	c := &Condition{monitor: m}
	seam.Note(seam.Create, seam.Condition, &c.tag)
	return c
}

// Broadcast resumes every thread that waits now. Under Hoare and SignalAndExit
// they run in turn, ahead of the signaller and of the entry queue, and only the
// first is sure to find the condition true.
// Context: inside the monitor only; under Hoare it may sleep.
func (c *Condition) Broadcast() { c.resume(math.MaxInt, "broadcast, outside its monitor, on") }

// WaitFor is Wait with a timeout, and reports whether it was signalled. Either
// way it returns inside the monitor.
// Context: inside the monitor only; may sleep.
func (c *Condition) WaitFor(timeout sched.Duration) bool {
	r := begin(seam.Condition, &c.tag, 0, sched.Deadline(timeout))
	c.enqueueAndLeave(0)
	sched.BlockUntil(r.deadline)
	if r.deadline != sched.Forever && c.timedOut() {
		r.end(false)
		c.monitor.Enter()
		return false
	}
	c.noteReturn(r.mode)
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

// noteReturn reports the end of a wait that was signalled.
func (c *Condition) noteReturn(mode seam.Mode) {
	seam.NoteAs(seam.Acquired, seam.Condition, &c.tag, mode)
	seam.NoteAs(seam.Attempt, seam.Monitor, &c.monitor.tag, seam.Joint)
	seam.Note(seam.Acquired, seam.Monitor, &c.monitor.tag)
}

// signalMode tells the checkers whether a signalled thread passes the entry queue.
func (c *Condition) signalMode() seam.Mode {
	if c.monitor != nil && c.monitor.semantics != Mesa {
		return seam.Overtakes
	}
	return 0
}
