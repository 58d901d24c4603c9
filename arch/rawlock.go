package arch

import "sync/atomic"

// RawLock is a bare spinlock, on which the scheduler and every other lock are
// built. It leaves interrupts and preemption alone, so its user must have
// switched them off. The zero value is unlocked. It is not fair.
type RawLock struct{ held uint32 }

// TryLock takes the lock if it is free. The compiler turns it into one LOCK
// CMPXCHG, which also keeps the critical section's accesses from moving above it.
func (l *RawLock) TryLock() bool { return atomic.CompareAndSwapUint32(&l.held, 0, 1) }

// Lock spins until it has the lock.
func (l *RawLock) Lock() {
	if atomic.SwapUint32(&l.held, 1) != 0 { // Fast path: one XCHG.
		l.spin()
	}
}

//go:noinline so that Lock stays small in its callers.
//go:nosplit because growing the stack takes a RawLock.
func (l *RawLock) spin() {
	// Reading keeps the cache line shared; only a promising attempt writes to it.
	for l.Held() || !l.TryLock() {
		Pause()
	}
}

// Unlock frees the lock. Stores made under it reach memory first.
func (l *RawLock) Unlock() { atomic.StoreUint32(&l.held, 0) }

// Held reports whether some CPU has the lock.
func (l *RawLock) Held() bool { return atomic.LoadUint32(&l.held) != 0 }
