package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
)

// A SpinLock makes a CPU wait in a loop, on LOCK CMPXCHG. It suits short
// critical sections, and is the only kind of lock that a handler may take. The
// holder cannot be preempted, and must not sleep. It is not fair, and not
// re-entrant. The zero value is unlocked.
type SpinLock struct {
	tag seam.Tag
	raw arch.RawLock
}

// Lock takes the lock. If a handler takes it too, threads must use LockIRQ.
// Context: any.
func (l *SpinLock) Lock() {
	seam.Note(seam.Attempt, seam.SpinLock, &l.tag)
	l.acquire()
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

func (l *SpinLock) acquire() {
	// A preempted holder would leave others spinning for its whole absence.
	sched.HoldCPU()
	// On one CPU that is all: nobody else can run, so there is nobody to keep out.
	if sched.CPUs() > 1 && !l.raw.TryLock() {
		l.spin()
	}
}

func (l *SpinLock) spin() {
	for l.raw.Held() || !l.raw.TryLock() {
		seam.Note(seam.Spin, seam.SpinLock, &l.tag)
		arch.Pause()
	}
}

// Unlock frees the lock, which the caller must hold.
func (l *SpinLock) Unlock() {
	l.release()
	sched.ReleaseCPU()
}

func (l *SpinLock) release() {
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	if sched.CPUs() > 1 {
		l.raw.Unlock()
	}
}

// LockIRQ masks interrupts and takes the lock. Otherwise a handler could
// interrupt the holder and spin for ever, waiting for the code beneath it.
// Context: any.
func (l *SpinLock) LockIRQ() InterruptState {
	seam.NoteAs(seam.Attempt, seam.SpinLock, &l.tag, seam.Masked)
	saved := arch.DisableInterrupts()
	l.acquire()
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
	return saved
}

// UnlockIRQ undoes the LockIRQ that returned saved.
func (l *SpinLock) UnlockIRQ(saved InterruptState) {
	l.release()
	arch.RestoreInterrupts(saved)
	sched.ReleaseCPU()
}

// SetName names the lock in reports.
func (l *SpinLock) SetName(name string) { l.tag.Name = name }
