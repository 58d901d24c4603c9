package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// An MCSLock is a spinlock that serves in order of arrival, and whose waiters
// each spin on a node of their own, so that an Unlock disturbs one CPU and not all
// (Mellor-Crummey and Scott, 1991). The rest of its contract is a SpinLock's.
// The zero value is unlocked.
type MCSLock struct {
	ordered
	tail atomic.Pointer[MCSNode] // The last in the queue, whose first is the holder.
}

// An MCSNode is a thread's place in the queue of an MCSLock, from Lock to Unlock.
// It may then be used again. The zero value is ready to use.
type MCSNode struct {
	lock    *MCSLock // Where it is in use.
	next    atomic.Pointer[MCSNode]
	waiting atomic.Bool
}

// Lock takes the lock.
// Context: any.
func (l *MCSLock) Lock(node *MCSNode) {
	beginSpin(seam.SpinLock, &l.tag, 0)
	l.claim(node)
	if ahead := l.tail.Swap(node); ahead != nil {
		node.waiting.Store(true)
		ahead.next.Store(node) // Only now can it find us, and lower the flag.
		for node.waiting.Load() {
			pause(seam.SpinLock, &l.tag, 0)
		}
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

// TryLock takes the lock if it is free, and reports whether it did.
// Context: any.
func (l *MCSLock) TryLock(node *MCSNode) bool {
	beginSpin(seam.SpinLock, &l.tag, seam.Try)
	l.claim(node)
	taken := l.tail.CompareAndSwap(nil, node)
	if !taken {
		node.lock = nil
	}
	return endTrySpin(taken, seam.SpinLock, &l.tag, 0)
}

// Unlock passes the lock to the next in the queue. It needs the node that took the lock.
func (l *MCSLock) Unlock(node *MCSNode) {
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	if node == nil || node.lock != l {
		seam.Misuse(seam.SpinLock, &l.tag, "unlocked, with a node that does not hold it,", "Pass Unlock the node that was passed to Lock.")
	}
	if !l.tail.CompareAndSwap(node, nil) {
		for node.next.Load() == nil { // A thread has swapped itself in, and is about to link up.
			pause(seam.Nothing, nil, 0)
		}
		node.next.Swap(nil).waiting.Store(false)
	}
	node.lock = nil
	sched.ReleaseCPU()
}

func (l *MCSLock) claim(node *MCSNode) {
	if node == nil || node.lock != nil {
		seam.Misuse(seam.SpinLock, &l.tag, "brought a node that is nil or in use to", "A thread needs its own MCSNode for each lock that it holds.")
	}
	node.lock = l
}
