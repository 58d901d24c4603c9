//go:build interlock

// Package sync replaces Go's package of that name. It keeps Go's rules, but
// sleeps on the kernel's wait queues and reports through the seam, so that the
// checkers see it. The textbook's primitives are in interlock/sync.
package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

//go:linkname fatal runtime.fatal
func fatal(why string)

//go:linkname panicking runtime.panicking
func panicking() bool

// A Locker can be locked and unlocked.
type Locker interface {
	Lock()
	Unlock()
}

// A Mutex is a sleeping lock with no owner: any thread may unlock it. The zero
// value is unlocked.
//
// As in Go, a running thread may take it ahead of a waiter that is still waking.
// A waiter that loses so is handed the mutex at the next Unlock, and none starves.
type Mutex struct {
	tag seam.Tag

	guard  sched.Guard // Guards the fields below.
	locked bool
	lobby  lobby
	heirs  sched.WaitQueue // Have tried again, and lost.
}

// Lock takes the mutex, sleeping until it is free if need be.
func (m *Mutex) Lock() {
	if seam.Watched { // So that it races with an assignment to the whole mutex.
		seam.Access(seam.Read, unsafe.Pointer(&m.locked), 1)
	}
	sched.MightSleep(seam.GoMutex, &m.tag, 0)
	m.guard.Lock()
	if m.locked {
		m.lobby.wait(&m.guard, seam.GoMutex, &m.tag)
	}
	if m.locked {
		m.heirs.Sleep(&m.guard, seam.GoMutex, &m.tag)
	} else {
		m.locked = true
		m.guard.Unlock()
	}
	seam.Note(seam.Acquired, seam.GoMutex, &m.tag)
}

// TryLock takes the mutex if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool {
	seam.NoteAs(seam.Attempt, seam.GoMutex, &m.tag, seam.Try)
	m.guard.Lock()
	taken := !m.locked
	m.locked = true
	m.guard.Unlock()
	return noteTry(taken, seam.GoMutex, &m.tag, 0)
}

// Unlock hands the mutex to an heir, or else frees it and wakes a waiter.
func (m *Mutex) Unlock() {
	seam.Note(seam.Release, seam.GoMutex, &m.tag)
	m.guard.Lock()
	if !m.locked {
		fatal("sync: unlock of unlocked mutex")
	}
	if m.heirs.WakeOne() == nil {
		m.locked = false
		m.lobby.wakeNext()
	}
	m.guard.Unlock()
}

// noteTry reports how a try ended, and returns taken.
func noteTry(taken bool, kind seam.Kind, tag *seam.Tag, mode seam.Mode) bool {
	op := seam.GaveUp
	if taken {
		op = seam.Acquired
	}
	seam.NoteAs(op, kind, tag, mode|seam.Try)
	return taken
}
