package sync

import "interlock/sched"

// A RecursiveMutex is a re-entrant Mutex: its owner may lock it again, and frees
// it by unlocking as many times. The zero value is unlocked.
type RecursiveMutex struct {
	mutex Mutex
	again int // The holds beyond the first. Only the owner touches it.
}

// Lock takes the mutex, or counts one more hold if the caller has it.
// Context: threads only; may sleep.
func (m *RecursiveMutex) Lock() {
	if !m.reenter() {
		m.mutex.Lock()
	}
}

// TryLock is Lock if that need not wait, and reports whether it took the mutex.
// Context: threads only.
func (m *RecursiveMutex) TryLock() bool { return m.reenter() || m.mutex.TryLock() }

// LockFor is Lock with a timeout, and reports whether it took the mutex.
// Context: threads only; may sleep.
func (m *RecursiveMutex) LockFor(timeout sched.Duration) bool {
	return m.reenter() || m.mutex.LockFor(timeout)
}

func (m *RecursiveMutex) reenter() bool {
	if !m.Held() {
		return false
	}
	m.again++
	return true
}

// Unlock undoes one Lock.
// Context: its owner only.
func (m *RecursiveMutex) Unlock() {
	if m.Depth() > 1 {
		m.again--
	} else {
		m.mutex.Unlock()
	}
}

// Held reports whether the caller holds the mutex.
// Context: any.
func (m *RecursiveMutex) Held() bool { return m.mutex.Held() }

// Depth returns how many times the caller holds the mutex.
// Context: any.
func (m *RecursiveMutex) Depth() int {
	if !m.Held() {
		return 0
	}
	return 1 + m.again
}

// SetName gives the name by which reports call the mutex.
func (m *RecursiveMutex) SetName(name string) { m.mutex.SetName(name) }

// SetClass puts the mutex in a class. Call it before the mutex is first taken.
func (m *RecursiveMutex) SetClass(class *Class) { m.mutex.SetClass(class) }
