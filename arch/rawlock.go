package arch

import "sync/atomic"

// RawLock is a bare spinlock, on which the scheduler and every other lock are
// built. It leaves interrupts and preemption alone, so its user must have
// switched them off. The zero value is unlocked. It is not fair.
type RawLock struct{ held atomic.Uint32 }

// TryLock takes the lock if it is free. The compiler turns it into one LOCK
// CMPXCHG, which also keeps the critical section's accesses from moving above it.
func (l *RawLock) TryLock() bool { return l.held.CompareAndSwap(0, 1) }

// Lock spins until it has the lock.
func (l *RawLock) Lock() {
	if !l.held.CompareAndSwap(0, 1) {
		l.spin()
	}
}

//go:nosplit because growing the stack takes a RawLock.
func (l *RawLock) spin() {
	// Reading keeps the cache line shared; only a promising attempt writes to it.
	for l.Held() || !l.TryLock() {
		Pause()
	}
}

// Unlock frees the lock. Stores made under it reach memory first.
func (l *RawLock) Unlock() { l.held.Store(0) }

// Held reports whether some CPU has the lock.
func (l *RawLock) Held() bool { return l.held.Load() != 0 }
