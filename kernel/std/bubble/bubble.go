//go:build interlock

// Package bubble gives a group of threads a clock of their own, for testing/synctest.
//
// The thread that makes a bubble stays outside it, and keeps its time: whenever all
// the members wait for each other or for the clock, it moves the clock to the next
// deadline. This file has the members, clock.go their timers, and keeper.go that thread.
package bubble

import (
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/sched"
	"unsafe"
)

// A Bubble is a thread, all the threads that descend from it, and their clock.
type Bubble struct {
	guard   sched.Guard // Guards the fields below, and the members' links and deadlines.
	members *member
	calls   *Call   // In order of starting.
	waiter  *member // It is in Wait.
	ended   bool    // The first member has returned.

	now sched.Duration // It changes only while every member is blocked.
}

// A member is a bubble's record of a thread.
type member struct {
	bubble     *Bubble
	thread     *sched.Thread
	next, prev *member

	deadline    sched.Duration // Of its wait, on the bubble's clock.
	waitsInside bool           // It waits for that clock, or on the bubble's own channels.
	keeps       bool           // It is no real member, but the thread that keeps the time.
}

func recordOf(t *sched.Thread) *member {
	if h := (*held.Holder)(t.Tag().Holder); h != nil {
		return (*member)(h.Bubble)
	}
	return nil
}

// caller returns the running thread's record, if that is a member of some bubble.
func caller() *member {
	if m := recordOf(sched.Current()); m != nil && !m.keeps && !sched.InInterrupt() {
		return m
	}
	return nil
}

// Current returns the caller's bubble, or nil.
func Current() *Bubble {
	if m := caller(); m != nil {
		return m.bubble
	}
	return nil
}

// Spawn starts a thread in b. If b is nil, it is sched.Spawn.
func (b *Bubble) Spawn(name string, body func()) {
	if b == nil {
		sched.New(name, body).Start()
		return
	}
	m := &member{bubble: b, deadline: sched.Forever}
	m.thread = sched.New(name, func() {
		defer m.leave() // Deferred, since body may call Goexit.
		body()
	})
	held.Of(m.thread).Bubble = unsafe.Pointer(m)
	m.join()
	m.thread.Start()
}

func (m *member) join() {
	b := m.bubble
	b.guard.Lock()
	m.next, b.members = b.members, m
	if m.next != nil {
		m.next.prev = m
	}
	b.guard.Unlock()
}

func (m *member) leave() {
	b := m.bubble
	seam.Access(seam.Publish, unsafe.Pointer(b), 1) // For the keeper, who can no longer ask us.
	b.guard.Lock()
	if m.prev == nil {
		b.members = m.next
	} else {
		m.prev.next = m.next
	}
	if m.next != nil {
		m.next.prev = m.prev
	}
	m.next, m.prev = nil, nil
	b.guard.Unlock()
}

// isAtRest reports whether only another member, or the bubble's clock, can make m go on.
// As in Go, a wait for a mutex does not count.
func (m *member) isAtRest() bool {
	if m.thread.State() != sched.Blocked {
		return false
	}
	kind, _ := m.thread.WaitsFor()
	if kind == seam.Sleep || kind == seam.Channel || kind == seam.Select {
		return m.waitsInside
	}
	return !kind.IsLock()
}

func (b *Bubble) isAtRest() bool {
	for m := b.members; m != nil; m = m.next {
		if !m.isAtRest() {
			return false
		}
	}
	return true
}

// Wait returns once every other member of the caller's bubble is at rest.
func Wait() {
	m := caller()
	if m == nil {
		panic("synctest.Wait was called outside a bubble")
	}
	b := m.bubble
	sched.MightSleep(seam.Sleep, nil, 0)
	b.guard.Lock()
	if b.waiter != nil {
		b.guard.Unlock()
		panic("synctest.Wait is already in progress in this bubble")
	}
	b.waiter = m
	b.guard.Unlock()
	sched.PrepareToBlock(seam.Sleep, nil)
	b.BlockUntil(sched.Forever, true)
}
