package peterson

// A ThreeLock serves three threads on x86, whose ids are 0, 1 and 2. The zero value is unlocked.
type ThreeLock struct {
	// TODO
}

// Lock spins until thread id has the lock.
func (l *ThreeLock) Lock(id int) { panic("TODO: write Lock") }

// Unlock frees the lock, which thread id holds.
func (l *ThreeLock) Unlock(id int) { panic("TODO: write Unlock") }
