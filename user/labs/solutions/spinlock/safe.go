package spinlock

import (
	"interlock/sync"
	"interlock/user/labs/kit"
)

type SafeLock struct {
	word  sync.AtomicInt
	saved sync.InterruptState // Belongs to the holder.
}

func (l *SafeLock) Lock() {
	saved := sync.DisableInterrupts() // With no timer interrupt there is no preemption either.
	for !l.word.CompareAndSwap(0, 1) {
		kit.Relax()
	}
	l.saved = saved
}

func (l *SafeLock) Unlock() {
	saved := l.saved
	l.word.Store(0)
	sync.RestoreInterrupts(saved)
}
