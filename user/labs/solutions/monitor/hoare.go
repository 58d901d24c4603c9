package monitor

import (
	"interlock/sync"
	"slices"
)

// Whoever is in the monitor may touch its fields, and those of its conditions.
type Monitor struct {
	door, urgent *sync.Semaphore
	signallers   int // How many wait on urgent.
}

func NewMonitor() *Monitor { return &Monitor{door: sync.NewSemaphore(1), urgent: sync.NewSemaphore(0)} }

func (m *Monitor) Enter() { m.door.Wait() }

func (m *Monitor) Leave() {
	if m.signallers > 0 {
		m.urgent.Signal()
	} else {
		m.door.Signal()
	}
}

type Condition struct {
	monitor *Monitor
	waiters []waiter // In the order of service.
}

type waiter struct {
	rank int
	turn *sync.Semaphore
}

func (m *Monitor) NewCondition() *Condition { return &Condition{monitor: m} }

func (c *Condition) Wait(rank int) {
	me, place := waiter{rank, sync.NewSemaphore(0)}, 0
	for place < len(c.waiters) && c.waiters[place].rank <= rank {
		place++
	}
	c.waiters = slices.Insert(c.waiters, place, me)
	c.monitor.Leave()
	me.turn.Wait()
}

func (c *Condition) Signal() {
	if len(c.waiters) == 0 {
		return
	}
	m, first := c.monitor, c.waiters[0]
	c.waiters = c.waiters[1:]
	m.signallers++
	first.turn.Signal()
	m.urgent.Wait()
	m.signallers--
}
