package sched

import (
	"interlock/arch"
	"interlock/arch/seam"
	"unsafe"
)

// A Guard is the spinlock inside a sleeping primitive, held for a few
// instructions while its state and its wait queue change together. It masks
// interrupts, so handlers may take it too. Several guards must be unlocked in
// the reverse order of locking. The zero value is unlocked.
type Guard struct {
	raw           arch.RawLock
	hadInterrupts bool // Belongs to the holder.
}

// Lock masks interrupts and spins until it has the guard.
func (g *Guard) Lock() {
	seam.NoteGuard(seam.Attempt, unsafe.Pointer(g))
	flags := arch.DisableInterrupts()
	g.raw.Lock()
	g.hadInterrupts = flags.InterruptsEnabled()
	seam.NoteGuard(seam.Acquired, unsafe.Pointer(g))
}

// Unlock frees the guard. If a more urgent thread was woken under it, that one
// may run at once.
func (g *Guard) Unlock() {
	g.unlock()
	PreemptIfDue()
}

// unlock is Unlock for a caller that is about to block anyway.
func (g *Guard) unlock() {
	seam.NoteGuard(seam.Release, unsafe.Pointer(g))
	unmask := g.hadInterrupts
	g.hadInterrupts = false
	g.raw.Unlock()
	if unmask {
		arch.EnableInterrupts()
	}
}
