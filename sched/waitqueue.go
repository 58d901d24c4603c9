package sched

import "interlock/arch/seam"

// A WaitQueue holds the threads that sleep on one primitive. The most urgent
// leaves first, and among equals the one that has waited longest. Every method
// needs the primitive's Guard to be held. The zero value is empty.
type WaitQueue struct {
	threads list
	mixed   bool // Their priorities may differ, so First has to search.
}

// Empty reports whether no thread waits.
func (q *WaitQueue) Empty() bool { return q.threads.empty() }

// Add puts the caller in the queue, and prepares it to block for the given object.
func (q *WaitQueue) Add(kind seam.Kind, tag *seam.Tag) {
	PrepareToBlock(kind, tag)
	q.Adopt(Current(), kind, tag)
}

// Adopt puts in the queue a waiting thread that was removed from another.
func (q *WaitQueue) Adopt(t *Thread, kind seam.Kind, tag *seam.Tag) {
	t.queue, t.waitKind, t.waitTag = q, kind, tag
	q.threads.append(t, &t.inWaitQueue)
	if t.priority != q.threads.first.thread.priority {
		q.mixed = true
	}
}

// Sleep adds the caller, unlocks the guard, and blocks until it is woken.
func (q *WaitQueue) Sleep(guard *Guard, kind seam.Kind, tag *seam.Tag) {
	q.Add(kind, tag) // We are in the queue before the guard drops, so no waker can miss us.
	guard.unlock()
	Block()
}

// SleepUntil is Sleep with a deadline, and reports whether the caller was woken
// in time. It returns with the guard held again, so that a caller that timed
// out can undo its request before anybody sees that it has left the queue.
func (q *WaitQueue) SleepUntil(guard *Guard, kind seam.Kind, tag *seam.Tag, deadline Duration) bool {
	q.Add(kind, tag)
	guard.unlock()
	BlockUntil(deadline)
	guard.Lock()
	return !q.Remove(Current()) // If a waker took us out, it wins, however late it was.
}

// Remove takes t out without waking it, and reports whether it was in this queue.
func (q *WaitQueue) Remove(t *Thread) bool {
	if t.queue != q {
		return false
	}
	q.threads.remove(&t.inWaitQueue)
	t.queue = nil
	if q.Empty() {
		q.mixed = false
	}
	return true
}

// First returns the thread that should leave next, or nil.
func (q *WaitQueue) First() *Thread {
	if q.Empty() {
		return nil
	}
	best := q.threads.first.thread
	for n := q.threads.first; q.mixed && n != nil; n = n.next {
		if n.thread.priority > best.priority {
			best = n.thread
		}
	}
	return best
}

// Wake takes t out of the queue and makes it ready.
func (q *WaitQueue) Wake(t *Thread) {
	q.Remove(t)
	wake(t)
}

// WakeOne wakes the first thread and returns it, or nil if there is none.
func (q *WaitQueue) WakeOne() *Thread {
	t := q.First()
	if t != nil {
		q.Wake(t)
	}
	return t
}

// WakeAll wakes every thread. The run queues then sort them by priority.
func (q *WaitQueue) WakeAll() {
	for !q.Empty() {
		q.Wake(q.threads.first.thread)
	}
}

// All yields the threads in order of arrival. The one in hand may be removed.
func (q *WaitQueue) All(yield func(*Thread) bool) {
	for n := q.threads.first; n != nil; {
		t := n.thread
		if n = n.next; !yield(t) {
			return
		}
	}
}
