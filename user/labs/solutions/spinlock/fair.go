package spinlock

import (
	"interlock/sync"
	"interlock/user/labs/kit"
)

// A FairLock is a ticket lock, which has no use for the ids.
type FairLock struct{ next, serving sync.AtomicInt }

func (l *FairLock) Lock(int) {
	ticket := l.next.Add(1) - 1
	for l.serving.Load() != ticket {
		kit.Relax()
	}
}

func (l *FairLock) Unlock(int) { l.serving.Add(1) }
