// Package priority is the reference solution of its lab.
package priority

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"slices"
)

// guard covers every task and every mutex, since a chain can lead anywhere.
var guard sync.SpinLock

type Task struct {
	thread *sched.Thread
	holds  []*Mutex
	wants  *Mutex
}

func NewTask() *Task { return &Task{thread: sched.Current()} }

// review works out afresh what the task is lent.
func (t *Task) review() {
	loan := sched.MinPriority
	for _, m := range t.holds {
		for _, waiter := range m.waiters {
			loan = max(loan, waiter.thread.Priority())
		}
	}
	t.thread.Inherit(loan)
}

type Mutex struct {
	holder  *Task
	waiters []*Task // In order of arrival.
}

func (m *Mutex) Lock(me *Task) {
	guard.Lock()
	if m.holder == nil {
		m.giveTo(me)
		guard.Unlock()
		return
	}
	m.waiters, me.wants = append(m.waiters, me), m
	for link := m; link != nil; link = link.holder.wants {
		link.holder.review()
	}
	sched.PrepareToBlock(seam.Wakeup, nil)
	guard.Unlock()
	sched.Block()
}

func (m *Mutex) giveTo(t *Task) {
	m.holder, t.holds = t, append(t.holds, m)
	t.wants = nil
}

func (m *Mutex) Unlock(me *Task) {
	guard.Lock()
	m.holder, me.holds = nil, slices.DeleteFunc(me.holds, func(held *Mutex) bool { return held == m })
	if len(m.waiters) > 0 {
		next := m.takeMostUrgent()
		m.giveTo(next) // Those who stay are no more urgent, so its priority is right as it is.
		sched.Wake(next.thread)
	}
	me.review()
	guard.Unlock()
}

func (m *Mutex) takeMostUrgent() *Task {
	best := 0
	for i, t := range m.waiters {
		if t.thread.Priority() > m.waiters[best].thread.Priority() {
			best = i
		}
	}
	next := m.waiters[best]
	m.waiters = slices.Delete(m.waiters, best, best+1)
	return next
}
