// Package monitor is the lab on mutexes and conditions: README.md has the task.
package monitor

// A Mutex has one owner at a time, and its waiters sleep. Only threads use it. The zero value is unlocked.
type Mutex struct {
	// TODO
}

// Lock sleeps until the caller owns the mutex.
func (m *Mutex) Lock() { panic("TODO: write Lock") }

// Unlock frees the mutex, which the caller owns.
func (m *Mutex) Unlock() { panic("TODO: write Unlock") }

// Held reports whether the calling thread owns the mutex. Any thread may ask, at any time.
func (m *Mutex) Held() bool { panic("TODO: write Held") }
