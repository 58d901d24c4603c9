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
	raw       arch.RawLock
	heldAlone bool // Stands in for raw on one CPU, where only TryLock needs to know.
}

// Lock takes the lock. If a handler takes it too, threads must use LockIRQ.
// Context: any.
func (l *SpinLock) Lock() {
	if seam.On {
		seam.Note(seam.Attempt, seam.SpinLock, &l.tag)
	}
	// A preempted holder would leave others spinning for its whole absence.
	arch.Current().PreemptCount++
	if sched.CPUs() > 1 {
		l.take()
	} else {
		l.heldAlone = true // Nobody else can run, so there is nobody to keep out.
	}
	if seam.On {
		seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
	}
}

func (l *SpinLock) take() {
	if !seam.On {
		l.raw.Lock() // The same loop, with no reports.
		return
	}
	for l.raw.Held() || !l.raw.TryLock() {
		pause(seam.SpinLock, &l.tag, 0)
	}
}

// Unlock frees the lock, which the caller must hold.
func (l *SpinLock) Unlock() {
	if seam.On {
		seam.Note(seam.Release, seam.SpinLock, &l.tag)
	}
	if l.heldAlone = false; sched.CPUs() > 1 {
		l.raw.Unlock()
	}
	t := arch.Current()
	if t.PreemptCount--; t.NeedResched {
		sched.PreemptIfDue()
	}
}

// TryLock takes the lock if it is free, and reports whether it did.
// Context: any.
func (l *SpinLock) TryLock() bool {
	beginSpin(seam.SpinLock, &l.tag, seam.Try)
	if sched.CPUs() > 1 {
		return endTrySpin(l.raw.TryLock(), seam.SpinLock, &l.tag, 0)
	}
	wasFree := !l.heldAlone
	l.heldAlone = true
	return endTrySpin(wasFree, seam.SpinLock, &l.tag, 0)
}

// LockIRQ masks interrupts and takes the lock. Otherwise a handler could
// interrupt the holder and spin for ever, waiting for the code beneath it.
// Context: any.
func (l *SpinLock) LockIRQ() InterruptState {
	if seam.On {
		seam.NoteAs(seam.Attempt, seam.SpinLock, &l.tag, seam.Masked)
	}
	saved := arch.DisableInterrupts()
	arch.Current().PreemptCount++
	if sched.CPUs() > 1 {
		l.take()
	} else {
		l.heldAlone = true
	}
	if seam.On {
		seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
	}
	return saved
}

// UnlockIRQ undoes the LockIRQ that returned saved.
func (l *SpinLock) UnlockIRQ(saved InterruptState) {
	if seam.On {
		seam.Note(seam.Release, seam.SpinLock, &l.tag)
	}
	if l.heldAlone = false; sched.CPUs() > 1 {
		l.raw.Unlock()
	}
	arch.RestoreInterrupts(saved)
	sched.ReleaseCPU()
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
