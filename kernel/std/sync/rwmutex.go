//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A RWMutex is held by one writer or by any number of readers. The zero value is unlocked.
//
// A writer that waits for readers keeps new readers out, and those get in before
// the next writer, so neither side starves. Writers wait for each other as for
// a Mutex, so one may be overtaken until it has tried again.
type RWMutex struct {
	tag seam.Tag

	guard            sched.Guard // Guards the fields below.
	writing          bool
	reading          int
	lobby            lobby // Writers that came after another writer.
	writers, readers sched.WaitQueue
	lingering        *sched.Thread // See linger.
}

// Lock takes the mutex for writing.
func (m *RWMutex) Lock() {
	sched.MightSleep(seam.GoRWMutex, &m.tag, 0)
	m.guard.Lock()
	if m.hasWriter() {
		m.lobby.wait(&m.guard, seam.GoRWMutex, &m.tag)
	}
	m.lingering = nil
	if m.admitWriter() {
		m.guard.Unlock()
	} else {
		m.writers.Sleep(&m.guard, seam.GoRWMutex, &m.tag)
	}
	seam.Note(seam.Acquired, seam.GoRWMutex, &m.tag)
}

// RLock takes the mutex for reading.
func (m *RWMutex) RLock() {
	sched.MightSleep(seam.GoRWMutex, &m.tag, seam.Shared)
	m.guard.Lock()
	if m.admitReader() {
		m.guard.Unlock()
	} else {
		m.readers.Sleep(&m.guard, seam.GoRWMutex, &m.tag)
	}
	seam.NoteAs(seam.Acquired, seam.GoRWMutex, &m.tag, seam.Shared)
}

// TryLock is Lock, but gives up rather than wait.
func (m *RWMutex) TryLock() bool {
	seam.NoteAs(seam.Attempt, seam.GoRWMutex, &m.tag, seam.Try)
	m.guard.Lock()
	alone := m.lingering == nil && !m.hasWriter()
	taken := alone && m.admitWriter()
	if alone && !taken {
		m.linger()
	}
	m.guard.Unlock()
	return noteTry(taken, seam.GoRWMutex, &m.tag, 0)
}

// TryRLock is RLock, but gives up rather than wait.
func (m *RWMutex) TryRLock() bool {
	seam.NoteAs(seam.Attempt, seam.GoRWMutex, &m.tag, seam.Shared|seam.Try)
	m.guard.Lock()
	taken := m.admitReader()
	m.guard.Unlock()
	return noteTry(taken, seam.GoRWMutex, &m.tag, seam.Shared)
}

// linger shows the explorer a moment that Go's RWMutex has. A writer that is leaving,
// or giving up, lets readers in before it lets other writers in. So a TryLock
// can fail although nobody holds the mutex. The guard is held before and after.
func (m *RWMutex) linger() {
	if !seam.Steered() || !waitingShows() {
		return
	}
	m.lingering = sched.Current()
	m.guard.Unlock()
	seam.Note(seam.Inspect, seam.GoRWMutex, &m.tag)
	m.guard.Lock()
	if m.lingering == sched.Current() {
		m.lingering = nil
	}
}

func (m *RWMutex) hasWriter() bool { return m.writing || !m.writers.Empty() }

func (m *RWMutex) admitWriter() bool {
	if m.writing || m.reading > 0 {
		return false
	}
	m.writing = true
	return true
}

func (m *RWMutex) admitReader() bool {
	if m.hasWriter() {
		return false
	}
	m.reading++
	return true
}

// Unlock hands the mutex to all waiting readers, or else to the first writer.
func (m *RWMutex) Unlock() {
	seam.Note(seam.Release, seam.GoRWMutex, &m.tag)
	m.guard.Lock()
	if !m.writing {
		fatal("sync: Unlock of unlocked RWMutex")
	}
	m.reading = m.readers.Len()
	m.readers.WakeAll()
	m.writing = m.reading == 0 && m.writers.WakeOne() != nil
	if !m.hasWriter() {
		m.lobby.wakeNext()
		m.linger()
	}
	m.guard.Unlock()
}

// RUnlock undoes one RLock. The last reader hands the mutex to the first writer.
func (m *RWMutex) RUnlock() {
	seam.NoteAs(seam.Release, seam.GoRWMutex, &m.tag, seam.Shared)
	m.guard.Lock()
	if m.reading == 0 {
		fatal("sync: RUnlock of unlocked RWMutex")
	}
	m.reading--
	m.writing = m.reading == 0 && m.writers.WakeOne() != nil
	m.guard.Unlock()
}

// RLocker returns a Locker whose methods are RLock and RUnlock.
func (m *RWMutex) RLocker() Locker { return (*readLocker)(m) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
