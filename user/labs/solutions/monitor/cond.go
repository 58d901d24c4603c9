package monitor

import (
	"interlock/arch/seam"
	"interlock/sched"
)

type Locker interface {
	Lock()
	Unlock()
}

type Cond struct {
	lock    Locker // Guards waiters.
	waiters []*sched.Thread
}

func NewCond(lock Locker) *Cond { return &Cond{lock: lock} }

func (c *Cond) Wait() {
	c.waiters = append(c.waiters, sched.Current())
	sched.PrepareToBlock(seam.Wakeup, nil)
	c.lock.Unlock()
	sched.Block()
	c.lock.Lock()
}

func (c *Cond) Signal() {
	if len(c.waiters) > 0 {
		sched.Wake(c.waiters[0])
		c.waiters = c.waiters[1:]
	}
}

func (c *Cond) Broadcast() {
	for len(c.waiters) > 0 {
		c.Signal()
	}
}
