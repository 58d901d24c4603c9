package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// An RWSpinLock admits many readers or one writer. A waiting writer does not stop
// new readers. So a reader may lock again, even from a handler, and writers can
// starve. The rest of its contract is a SpinLock's. The zero value is unlocked.
type RWSpinLock struct {
	ordered
	holders atomic.Int32 // The number of readers, or oneWriter.
}

const oneWriter = -1

// Lock takes the lock for writing.
// Context: any.
func (l *RWSpinLock) Lock() {
	beginSpin(seam.RWSpinLock, &l.tag, 0)
	for l.holders.Load() != 0 || !l.holders.CompareAndSwap(0, oneWriter) {
		pause(seam.RWSpinLock, &l.tag, 0)
	}
	seam.Note(seam.Acquired, seam.RWSpinLock, &l.tag)
}

// TryLock is Lock if that need not wait, and reports whether it took the lock.
// Context: any.
func (l *RWSpinLock) TryLock() bool {
	beginSpin(seam.RWSpinLock, &l.tag, seam.Try)
	return endTrySpin(l.holders.CompareAndSwap(0, oneWriter), seam.RWSpinLock, &l.tag, 0)
}

// Unlock undoes Lock.
func (l *RWSpinLock) Unlock() {
	seam.Note(seam.Release, seam.RWSpinLock, &l.tag)
	if !l.holders.CompareAndSwap(oneWriter, 0) {
		notHeld(seam.RWSpinLock, &l.tag)
	}
	sched.ReleaseCPU()
}

// RLock takes the lock for reading.
// Context: any.
func (l *RWSpinLock) RLock() {
	beginSpin(seam.RWSpinLock, &l.tag, seam.Shared)
	for !l.addReader() {
		pause(seam.RWSpinLock, &l.tag, seam.Shared)
	}
	seam.NoteAs(seam.Acquired, seam.RWSpinLock, &l.tag, seam.Shared)
}

// TryRLock is RLock if that need not wait, and reports whether it took the lock.
// Context: any.
func (l *RWSpinLock) TryRLock() bool {
	beginSpin(seam.RWSpinLock, &l.tag, seam.Shared|seam.Try)
	return endTrySpin(l.addReader(), seam.RWSpinLock, &l.tag, seam.Shared)
}

// addReader fails only if a writer holds the lock.
func (l *RWSpinLock) addReader() bool {
	for n := l.holders.Load(); n != oneWriter; n = l.holders.Load() {
		if l.holders.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

// RUnlock undoes RLock.
func (l *RWSpinLock) RUnlock() {
	seam.NoteAs(seam.Release, seam.RWSpinLock, &l.tag, seam.Shared)
	if l.holders.Add(-1) < 0 {
		notHeld(seam.RWSpinLock, &l.tag)
	}
	sched.ReleaseCPU()
}
