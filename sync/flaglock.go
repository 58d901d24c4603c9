package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// The textbook's three spinlocks, which differ only in the instruction that
// raises the flag. Their contract is a SpinLock's: the holder cannot be preempted
// and must not sleep, and they are neither fair nor re-entrant. Unlike SpinLock,
// every round writes to the flag, which takes its cache line from the other CPUs.
// The zero values are unlocked.

// A TASLock spins on test-and-set.
type TASLock struct{ flagLock }

// Lock takes the lock.
// Context: any.
func (l *TASLock) Lock() {
	beginSpin(seam.SpinLock, &l.tag, 0)
	for l.flag.TestAndSet() {
		pause(seam.SpinLock, &l.tag, 0)
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

// A SwapLock spins on exchange.
type SwapLock struct{ flagLock }

// Lock takes the lock.
// Context: any.
func (l *SwapLock) Lock() {
	beginSpin(seam.SpinLock, &l.tag, 0)
	for l.flag.Exchange(1) != 0 {
		pause(seam.SpinLock, &l.tag, 0)
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

// A CASLock spins on compare-and-swap.
type CASLock struct{ flagLock }

// Lock takes the lock.
// Context: any.
func (l *CASLock) Lock() {
	beginSpin(seam.SpinLock, &l.tag, 0)
	for !l.flag.CompareAndSwap(0, 1) {
		pause(seam.SpinLock, &l.tag, 0)
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

type flagLock struct {
	ordered
	flag AtomicInt // 1 while the lock is held.
}

// TryLock takes the lock if it is free, and reports whether it did.
// Context: any.
func (l *flagLock) TryLock() bool {
	beginSpin(seam.SpinLock, &l.tag, seam.Try)
	return endTrySpin(l.flag.CompareAndSwap(0, 1), seam.SpinLock, &l.tag, 0)
}

// Unlock frees the lock, which the caller must hold.
func (l *flagLock) Unlock() {
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	if l.flag.Exchange(0) == 0 {
		notHeld(seam.SpinLock, &l.tag)
	}
	sched.ReleaseCPU()
}
