package spinlock

// A FairLock serves up to four threads, whose ids are 0 to 3. Once a thread has
// called kit.Relax, no other enters twice before it. The zero value is unlocked.
type FairLock struct {
	// TODO
}

// Lock spins until thread id has the lock. It calls kit.Relax, from
// "interlock/user/labs/kit", in each round of the wait.
func (l *FairLock) Lock(id int) { panic("TODO: write Lock") }

// Unlock frees the lock, which thread id holds.
func (l *FairLock) Unlock(id int) { panic("TODO: write Unlock") }
