package sched

import (
	"interlock/arch"
	"math/bits"
)

// A runQueue is one CPU's share of the threads that are ready.
type runQueue struct {
	// Fixed at boot.
	cpu  int
	idle *Thread

	// Guards the fields below, and the threads whose home this is. It is held
	// across a switch, so whoever holds it never sees a thread half switched out.
	lock     arch.RawLock
	current  *Thread
	departed *Thread // Has just left the CPU, for finishSwitch to move or free.
	count    int     // Threads in levels. Other CPUs peek at it, as a hint.
	occupied uint64  // Bit p is set if levels[p] is not empty.
	levels   [MaxPriority + 1]list

	// Private to this CPU, with interrupts off.
	sliceLeft int
	nextTick  Duration // Forever while the CPU is idle.
}

var queues [arch.MaxCPUs]runQueue

// lockHome locks the run queue to which t belongs. Interrupts must be off.
func lockHome(t *Thread) *runQueue {
	for {
		q := t.home.Load()
		q.lock.Lock()
		if t.home.Load() == q {
			return q
		}
		q.lock.Unlock() // It moved while we waited.
	}
}

// push puts t behind the other threads of its priority.
func (q *runQueue) push(t *Thread) {
	level := t.priority & MaxPriority
	t.state = Ready
	q.levels[level].append(&t.inRunQueue)
	q.occupied |= 1 << level
	q.count++
}

func (q *runQueue) remove(t *Thread) {
	level := t.priority & MaxPriority
	q.levels[level].remove(&t.inRunQueue)
	if q.levels[level].empty() {
		q.occupied &^= 1 << level
	}
	q.count--
}

// top returns the highest priority in the queue, or idlePriority if it is empty.
func (q *runQueue) top() int8 { return int8(bits.Len64(q.occupied) - 1) }

// pop takes the thread that should run next.
func (q *runQueue) pop() *Thread {
	if q.occupied == 0 {
		return q.idle
	}
	t := q.levels[q.top()&MaxPriority].first.thread
	q.remove(t)
	return t
}

// preemptIfOutranked asks the CPU to reschedule if a more urgent thread is ready.
func (q *runQueue) preemptIfOutranked() {
	if q.top() > q.current.priority {
		q.requestSwitch()
	}
}

func (q *runQueue) requestSwitch() {
	if q.current.task.NeedResched {
		return
	}
	q.current.task.NeedResched = true
	if q.cpu != arch.CPU() {
		arch.Interrupt(q.cpu, arch.VectorKick) // It may be halted.
	}
}
