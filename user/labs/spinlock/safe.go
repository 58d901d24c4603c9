package spinlock

// A SafeLock may be shared by threads of any priority and by interrupt handlers,
// on any number of CPUs. The zero value is unlocked.
type SafeLock struct {
	// TODO
}

// Lock spins until the caller has the lock. Its holder is neither preempted nor interrupted.
// Context: any.
func (l *SafeLock) Lock() { panic("TODO: write Lock") }

// Unlock frees the lock, and leaves interrupts as Lock found them.
func (l *SafeLock) Unlock() { panic("TODO: write Unlock") }
