// Package peterson is the lab on locks made of loads and stores: README.md has the task.
package peterson

// A Lock serves two threads, whose ids are 0 and 1, on a machine whose stores
// reach memory at once. The zero value is unlocked.
type Lock struct {
	// TODO: each variable that both threads use is a sync.Volatile.
}

// Lock spins until thread id has the lock.
func (l *Lock) Lock(id int) { panic("TODO: write Lock") }

// TryLock reports whether it has taken the lock. It never waits, and it succeeds
// if the other thread neither holds the lock nor asks for it.
func (l *Lock) TryLock(id int) bool { panic("TODO: write TryLock") }

// Unlock frees the lock, which thread id holds.
func (l *Lock) Unlock(id int) { panic("TODO: write Unlock") }
