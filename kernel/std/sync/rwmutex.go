//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A RWMutex is held by one writer or by any number of readers. A waiting writer
// keeps new readers out, and those get in before the next writer, so neither
// side starves. The zero value is unlocked.
type RWMutex struct {
	tag seam.Tag

	guard            sched.Guard // Guards the fields below.
	writing          bool
	reading          int
	writers, readers sched.WaitQueue
}

// Lock takes the mutex for writing.
func (m *RWMutex) Lock() {
	sched.MightSleep(seam.GoRWMutex, &m.tag, 0)
	if m.guard.Lock(); m.admitWriter() {
		m.guard.Unlock()
	} else {
		m.writers.Sleep(&m.guard, seam.GoRWMutex, &m.tag)
	}
	seam.Note(seam.Acquired, seam.GoRWMutex, &m.tag)
}

// RLock takes the mutex for reading.
func (m *RWMutex) RLock() {
	sched.MightSleep(seam.GoRWMutex, &m.tag, seam.Shared)
	if m.guard.Lock(); m.admitReader() {
		m.guard.Unlock()
	} else {
		m.readers.Sleep(&m.guard, seam.GoRWMutex, &m.tag)
	}
	seam.NoteAs(seam.Acquired, seam.GoRWMutex, &m.tag, seam.Shared)
}

// TryLock is Lock, but gives up rather than wait.
func (m *RWMutex) TryLock() bool { return m.try(m.admitWriter, 0) }

// TryRLock is RLock, but gives up rather than wait.
func (m *RWMutex) TryRLock() bool { return m.try(m.admitReader, seam.Shared) }

func (m *RWMutex) try(admit func() bool, mode seam.Mode) bool {
	seam.NoteAs(seam.Attempt, seam.GoRWMutex, &m.tag, mode|seam.Try)
	m.guard.Lock()
	taken := admit()
	m.guard.Unlock()
	return noteTry(taken, seam.GoRWMutex, &m.tag, mode)
}

func (m *RWMutex) admitWriter() bool {
	if m.writing || m.reading > 0 {
		return false
	}
	m.writing = true
	return true
}

func (m *RWMutex) admitReader() bool {
	if m.writing || !m.writers.Empty() {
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
	for m.readers.WakeOne() != nil {
		m.reading++
	}
	m.writing = m.reading == 0 && m.writers.WakeOne() != nil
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
