// Package spinlock is the reference solution of its lab.
package spinlock

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/labs/kit"
)

type CASLock struct {
	holder sync.AtomicInt // Its thread's ID, or 0.
}

func myID() int32 { return int32(sched.Current().ID()) }

func (l *CASLock) Lock() {
	for l.holder.Load() != 0 || !l.TryLock() { // Loads leave the cache line shared.
		kit.Relax()
	}
}

func (l *CASLock) TryLock() bool {
	return l.holder.CompareAndSwap(0, myID())
}

func (l *CASLock) Unlock() { l.holder.Store(0) }

func (l *CASLock) Held() bool { return l.holder.Load() == myID() }
