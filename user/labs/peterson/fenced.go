package peterson

// A FencedLock is a Lock that works on x86, where a load can pass an earlier store.
type FencedLock struct {
	// TODO: copy your Lock here, and read the schedule that defeats it.
}

// Lock spins until thread id has the lock.
func (l *FencedLock) Lock(id int) { panic("TODO: write Lock") }

// TryLock reports whether it has taken the lock, as Lock's does.
func (l *FencedLock) TryLock(id int) bool { panic("TODO: write TryLock") }

// Unlock frees the lock, which thread id holds.
func (l *FencedLock) Unlock(id int) { panic("TODO: write Unlock") }
