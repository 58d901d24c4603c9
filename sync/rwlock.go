package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"math"
	"sync/atomic"
)

// A Policy says whom an RWLock serves when both readers and writers want it.
type Policy uint8

const (
	// PhaseFair makes them alternate: a waiting writer stops new readers, and a
	// leaving writer admits all waiting readers. Neither side can starve the other.
	PhaseFair Policy = iota
	// PreferReaders admits a reader unless a writer is inside. Writers can starve.
	PreferReaders
	// PreferWriters admits no reader while a writer waits. Readers can starve.
	PreferWriters
)

// An RWLock is a sleeping lock that admits many readers or one writer. Writers
// are served by priority, and in order of arrival among equals. It lends no
// priority and is not re-entrant. The zero value is unlocked and PhaseFair.
type RWLock struct {
	ordered
	policy Policy // Fixed at creation.

	// The number of readers inside. While no writer is inside or waiting, they change it without
	// the guard. Otherwise it has the writerPresent bit, and they must take the guard.
	word atomic.Int64

	guard                          sched.Guard // Guards the fields below.
	writer                         *sched.Thread
	waitingReaders, waitingWriters sched.WaitQueue
}

const writerPresent = math.MinInt64 // The sign bit.

// NewRWLock returns a lock with the given policy.
func NewRWLock(policy Policy) *RWLock {
	if policy > PreferWriters {
		seam.Misuse(seam.RWLock, nil, "made a reader-writer lock with an unknown policy", "Choose PhaseFair, PreferReaders or PreferWriters.")
	}
	l := &RWLock{policy: policy}
	seam.Note(seam.Create, seam.RWLock, &l.tag)
	return l
}

// RLock takes the lock for reading.
// Context: threads only; may sleep.
func (l *RWLock) RLock() {
	sched.MightSleep(seam.RWLock, &l.tag, l.readMode())
	if n := l.word.Load(); n < 0 || !l.word.CompareAndSwap(n, n+1) {
		l.read(request{seam.RWLock, seam.Shared, &l.tag, sched.Forever})
	}
	seam.NoteAs(seam.Acquired, seam.RWLock, &l.tag, seam.Shared)
}

// RUnlock undoes RLock. The last reader out hands the lock to a waiting writer.
// Context: a reader only.
func (l *RWLock) RUnlock() {
	seam.NoteAs(seam.Release, seam.RWLock, &l.tag, seam.Shared)
	if n := l.word.Load(); n <= 0 || !l.word.CompareAndSwap(n, n-1) {
		l.endRead()
	}
}

// Lock takes the lock for writing.
// Context: threads only; may sleep.
func (l *RWLock) Lock() { l.lockUntil(sched.Forever) }

// Unlock undoes Lock, and hands the lock on as the policy says.
// Context: the writer only.
func (l *RWLock) Unlock() {
	seam.Note(seam.Release, seam.RWLock, &l.tag)
	checkThread(seam.RWLock, &l.tag)
	l.lockGuard()
	if l.writer != sched.Current() {
		notHeld(seam.RWLock, &l.tag)
	}
	l.writer = nil
	l.admit(l.policy != PreferWriters)
	l.unlockGuard()
}

func (l *RWLock) read(r request) bool {
	l.lockGuardFor(r)
	admitted := l.writer == nil && (l.policy == PreferReaders || l.waitingWriters.Empty())
	if admitted {
		l.word.Add(1)
	} else if r.sleep(&l.waitingReaders, &l.guard) {
		return true // admit has counted us.
	}
	l.unlockGuard()
	return admitted
}

func (l *RWLock) endRead() {
	l.lockGuard()
	if l.readers() == 0 {
		notHeld(seam.RWLock, &l.tag)
	}
	l.word.Add(-1)
	l.admit(false)
	l.unlockGuard()
}

func (l *RWLock) write(r request) bool {
	l.lockGuardFor(r)
	admitted := l.writer == nil && l.readers() == 0
	if admitted {
		l.writer = sched.Current()
	} else if r.sleep(&l.waitingWriters, &l.guard) {
		return true
	} else {
		l.admit(false) // Readers may have been held back for our sake.
	}
	l.unlockGuard()
	return admitted
}

// admit hands the lock to the waiters that can have it now.
func (l *RWLock) admit(readersFirst bool) {
	if l.writer != nil {
		return
	}
	if readersFirst || l.waitingWriters.Empty() {
		l.word.Add(int64(l.waitingReaders.Len()))
		l.waitingReaders.WakeAll()
	}
	if l.readers() == 0 {
		l.writer = l.waitingWriters.WakeOne()
	}
}

// TryRLock is RLock if that need not wait, and reports whether it took the lock.
// Context: threads only.
func (l *RWLock) TryRLock() bool { return l.rlockUntil(noWait) }

// RLockFor is RLock with a timeout, and reports whether it took the lock.
// Context: threads only; may sleep.
func (l *RWLock) RLockFor(timeout sched.Duration) bool { return l.rlockUntil(sched.Deadline(timeout)) }

// TryLock is Lock if that need not wait, and reports whether it took the lock.
// Context: threads only.
func (l *RWLock) TryLock() bool { return l.lockUntil(noWait) }

// LockFor is Lock with a timeout, and reports whether it took the lock.
// Context: threads only; may sleep.
func (l *RWLock) LockFor(timeout sched.Duration) bool { return l.lockUntil(sched.Deadline(timeout)) }

func (l *RWLock) rlockUntil(deadline sched.Duration) bool {
	r := begin(seam.RWLock, &l.tag, seam.Shared, deadline)
	return r.end(l.read(r))
}

func (l *RWLock) lockUntil(deadline sched.Duration) bool {
	r := begin(seam.RWLock, &l.tag, 0, deadline)
	return r.end(l.write(r))
}

// lockGuardFor is lockGuard, with the checks that every request needs.
func (l *RWLock) lockGuardFor(r request) {
	checkThread(seam.RWLock, &l.tag)
	l.lockGuard()
	if l.writer == sched.Current() && r.deadline != noWait {
		alreadyHeld(seam.RWLock, &l.tag)
	}
}

// lockGuard takes the guard, and makes readers take it too.
func (l *RWLock) lockGuard() {
	l.guard.Lock()
	if l.word.Load() >= 0 {
		l.word.Add(writerPresent)
	}
}

// unlockGuard lets readers do without the guard again, unless a writer is inside or waiting.
func (l *RWLock) unlockGuard() {
	if l.writer == nil && l.waitingWriters.Empty() {
		l.word.Store(l.readers())
	}
	l.guard.Unlock()
}

func (l *RWLock) readers() int64 { return l.word.Load() &^ writerPresent }

// readMode tells the checkers whether a writer that only waits keeps a reader out.
func (l *RWLock) readMode() seam.Mode {
	if l.policy == PreferReaders {
		return seam.Shared | seam.Overtakes
	}
	return seam.Shared
}
