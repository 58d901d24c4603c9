//go:build interlock

package channel

import (
	"interlock/arch/seam"
	"interlock/sched"
	"internal/runtime/atomic"
	"unsafe"
)

// A sleeper is a thread that waits for any one of several operations. It and
// its waiters lie on that thread's stack, which never moves.
type sleeper struct {
	thread *sched.Thread
	timed  bool // One of its operations is on a timer that is running.

	// Partners on different channels hold different guards, so they race to set
	// this. The winner alone fills in the outcome and wakes the thread.
	winner  atomic.Pointer[waiter]
	outcome outcome
}

// A waiter is one operation of a select, and its place in the channel's queue.
type waiter struct {
	channel *Channel // Never ready if nil.
	value   unsafe.Pointer
	sends   bool

	sleeper    *sleeper // Nil unless it is in the queue.
	next, prev *waiter
}

// A queue holds waiters in order of arrival. The channel's guard guards it.
type queue struct{ first, last *waiter }

func (w *waiter) queue() *queue {
	if w.sends {
		return &w.channel.senders
	}
	return &w.channel.receivers
}

func (q *queue) add(w *waiter) {
	w.prev = q.last
	if w.prev == nil {
		q.first = w
	} else {
		w.prev.next = w
	}
	q.last = w
}

func (q *queue) remove(w *waiter) {
	if w.prev == nil {
		q.first = w.next
	} else {
		w.prev.next = w.next
	}
	if w.next == nil {
		q.last = w.prev
	} else {
		w.next.prev = w.prev
	}
	w.next, w.prev, w.sleeper = nil, nil, nil
}

// claim returns the first waiter whose thread nobody else has claimed, or nil.
// The caller must complete its operation and wake it.
func (q *queue) claim() *waiter {
	for q.first != nil {
		if w := q.first.anyTwin(); w.sleeper.winner.CompareAndSwapNoWB(nil, w) {
			return w
		}
		q.remove(q.first) // Its select has ended on another channel.
	}
	return nil
}

// anyTwin returns any of the cases that w's select has in this queue. They joined it together, w first.
func (w *waiter) anyTwin() *waiter {
	twins := 1
	for next := w.next; next != nil && next.sleeper == w.sleeper; next = next.next {
		twins++
	}
	for range seam.Choose(twins) {
		w = w.next
	}
	return w
}

// wake ends a claimed waiter's sleep. The thread takes the guard before it
// goes on, so the wake-up cannot stray into some later sleep.
func (w *waiter) wake(result outcome) {
	s := w.sleeper
	w.queue().remove(w)
	s.outcome = result
	sched.Wake(s.thread)
}

// hasUnclaimed reports whether claim is likely to succeed.
func (q *queue) hasUnclaimed() bool {
	for w := q.first; w != nil; w = w.next {
		if w.sleeper.winner.Load() == nil {
			return true
		}
	}
	return false
}

// hasTimed reports whether one of the waiters might instead be woken by a timer.
func (q *queue) hasTimed() bool {
	for w := q.first; w != nil; w = w.next {
		if w.sleeper.timed {
			return true
		}
	}
	return false
}
