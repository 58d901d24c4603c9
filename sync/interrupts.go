package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
)

// InterruptState is whether interrupts were on before they were masked.
type InterruptState = arch.Flags

// DisableInterrupts masks interrupts on the caller's CPU. No handler can then
// run there, and so no other thread either: on one CPU, this is a lock. It does
// nothing to stop the other CPUs. Pairs nest.
// Context: any. The caller must not sleep until RestoreInterrupts.
func DisableInterrupts() InterruptState {
	seam.Note(seam.Attempt, seam.Interrupts, nil)
	saved := arch.DisableInterrupts()
	seam.Note(seam.Acquired, seam.Interrupts, nil)
	return saved
}

// RestoreInterrupts undoes the DisableInterrupts that returned saved.
func RestoreInterrupts(saved InterruptState) {
	seam.Note(seam.Release, seam.Interrupts, nil)
	arch.RestoreInterrupts(saved)
	sched.PreemptIfDue()
}
