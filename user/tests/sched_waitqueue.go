package main

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/user/ktap"
)

func init() {
	add("wait queue: a change of priority does not write to it", priorityLeavesQueueAlone)
	add("wait queue: a copy has none of the original's waiters", copiedQueue)
}

// A line is a wait queue with its guard.
type line struct {
	guard sched.Guard
	queue sched.WaitQueue
}

// join returns a new thread once it sleeps in the line.
func (l *line) join() *sched.Thread {
	thread := launch(0, 1, func() {
		l.guard.Lock()
		l.queue.Sleep(&l.guard, seam.Semaphore, nil)
	})
	ktap.AwaitBlocked(thread)
	return thread
}

func (l *line) wakeOne() *sched.Thread {
	l.guard.Lock()
	defer l.guard.Unlock()
	return l.queue.WakeOne()
}

// SetPriority does not hold the queue's guard. By the time that it wrote, the
// waiter could have left, and a queue on its stack could be some other variable.
func priorityLeavesQueueAlone(t *ktap.T) {
	var l line
	first, second := l.join(), l.join()
	before := l.queue
	second.SetPriority(2)
	t.Check(l.queue == before, "the queue was written without its guard")
	t.Check(l.wakeOne() == second, "the new priority does not count")
	t.Check(l.wakeOne() == first, "the other waiter is lost")
	joinEach(first, second)
}

func copiedQueue(t *ktap.T) {
	var original, duplicate line
	first := original.join()
	duplicate.queue = original.queue
	ktap.Equal(t, "the copy's length", duplicate.queue.Len(), 0)
	second := duplicate.join()
	t.Check(duplicate.wakeOne() == second && duplicate.wakeOne() == nil, "the copy has more than its own waiter")
	t.Check(original.wakeOne() == first && original.wakeOne() == nil, "the original has more than its own waiter")
	joinEach(first, second)
}
