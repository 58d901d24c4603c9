package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
)

// A SpinLock makes a CPU wait in a loop, on LOCK CMPXCHG. It suits short
// critical sections, and a handler may take no lock but one that spins. The
// holder cannot be preempted, and must not sleep. It is not fair, and not
// re-entrant. The zero value is unlocked.
type SpinLock struct {
	ordered
	flag arch.RawLock
}

// Lock takes the lock. If a handler takes it too, threads must use LockIRQ.
// Context: any.
func (l *SpinLock) Lock() {
	seam.Note(seam.Attempt, seam.SpinLock, &l.tag)
	sched.HoldCPU() // A preempted holder would leave others spinning for its whole absence.
	for !l.flag.TryLock() {
		l.awaitFree()
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

// Unlock frees the lock, which the caller must hold.
func (l *SpinLock) Unlock() {
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	l.flag.Unlock()
	sched.ReleaseCPU()
}

// LockIRQ masks interrupts and takes the lock. Otherwise a handler could
// interrupt the holder and spin for ever, waiting for the code beneath it.
// Context: any.
func (l *SpinLock) LockIRQ() InterruptState {
	seam.NoteAs(seam.Attempt, seam.SpinLock, &l.tag, seam.Masked)
	saved := arch.DisableInterrupts()
	sched.HoldCPU()
	for !l.flag.TryLock() {
		l.awaitFree()
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
	return saved
}

// UnlockIRQ undoes the LockIRQ that returned saved.
func (l *SpinLock) UnlockIRQ(saved InterruptState) {
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	l.flag.Unlock()
	arch.RestoreInterrupts(saved)
	sched.ReleaseCPU()
}

// awaitFree waits by reading. That keeps the cache line shared, where each LOCK CMPXCHG would take it away.
//
//go:noinline so that Lock stays small in its callers.
func (l *SpinLock) awaitFree() {
	for l.flag.Held() {
		pause(seam.SpinLock, &l.tag, 0)
	}
}

// TryLock takes the lock if it is free, and reports whether it did.
// Context: any.
func (l *SpinLock) TryLock() bool {
	beginSpin(seam.SpinLock, &l.tag, seam.Try)
	return endTrySpin(l.flag.TryLock(), seam.SpinLock, &l.tag, 0)
}

// What every spinning lock shares.

func beginSpin(kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	seam.NoteAs(seam.Attempt, kind, tag, mode)
	sched.HoldCPU()
}

// pause is one round of a busy wait.
func pause(kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	seam.NoteAs(seam.Spin, kind, tag, mode)
	arch.Pause()
}

func endTrySpin(taken bool, kind seam.Kind, tag *seam.Tag, mode seam.Mode) bool {
	seam.NoteAs(outcome(taken), kind, tag, mode|seam.Try)
	if !taken {
		sched.ReleaseCPU()
	}
	return taken
}
