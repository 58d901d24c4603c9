package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Mutex is a sleeping lock with an owner: only the thread that locked it may
// unlock it. The zero value is unlocked.
type Mutex struct {
	tag seam.Tag

	guard   sched.Guard // Guards the fields below.
	owner   *sched.Thread
	waiters sched.WaitQueue
}

// Lock takes the mutex, sleeping until it is handed over if need be.
// Context: threads only; may sleep.
func (m *Mutex) Lock() {
	sched.MightSleep(seam.Mutex, &m.tag, 0)
	m.guard.Lock()
	if m.owner == nil {
		m.owner = sched.Current()
		m.guard.Unlock()
	} else {
		m.waiters.Sleep(&m.guard, seam.Mutex, &m.tag)
	}
	seam.Note(seam.Acquired, seam.Mutex, &m.tag)
}

// Unlock hands the mutex to the first waiter, or frees it.
func (m *Mutex) Unlock() {
	seam.Note(seam.Release, seam.Mutex, &m.tag)
	if m.owner != sched.Current() {
		seam.Misuse(seam.Mutex, &m.tag, "unlocked, without holding it,", "Only the thread that locked a mutex may unlock it.")
	}
	m.guard.Lock()
	m.owner = m.waiters.WakeOne()
	m.guard.Unlock()
}

// SetName names the mutex in reports.
func (m *Mutex) SetName(name string) { m.tag.Name = name }
