// Package monitor is the reference solution of its lab.
package monitor

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
)

type Mutex struct {
	guard   sync.SpinLock // Guards the fields below.
	owner   *sched.Thread
	waiters []*sched.Thread
}

func (m *Mutex) Lock() {
	m.guard.Lock()
	if m.owner == nil {
		m.owner = sched.Current()
		m.guard.Unlock()
		return
	}
	m.waiters = append(m.waiters, sched.Current())
	sched.PrepareToBlock(seam.Wakeup, nil)
	m.guard.Unlock()
	sched.Block() // Unlock makes us the owner.
}

func (m *Mutex) Unlock() {
	m.guard.Lock()
	m.owner = nil
	if len(m.waiters) > 0 {
		m.owner = m.waiters[0]
		sched.Wake(m.waiters[0])
		m.waiters = m.waiters[1:]
	}
	m.guard.Unlock()
}

func (m *Mutex) Held() bool {
	m.guard.Lock()
	defer m.guard.Unlock()
	return m.owner == sched.Current()
}
