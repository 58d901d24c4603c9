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
	g.note(seam.Attempt)
	flags := arch.DisableInterrupts()
	g.raw.Lock()
	g.hadInterrupts = flags.InterruptsEnabled()
	g.note(seam.Acquired)
}

// Unlock frees the guard. If a more urgent thread was woken under it, that one
// may run at once.
func (g *Guard) Unlock() {
	if g.release() {
		arch.EnableInterrupts()
	}
	if arch.Current().NeedResched {
		preempt(PreemptFull)
	}
}

func (g *Guard) unlock() {
	if g.release() {
		arch.EnableInterrupts()
	}
}

// release frees the guard, and reports whether Lock found interrupts on. It leaves them off.
func (g *Guard) release() (unmask bool) {
	unmask = g.hadInterrupts
	if seam.Watched {
		g.note(seam.Release)
		g.hadInterrupts = false // So that equal states are equal bytes.
	}
	g.raw.Unlock()
	return unmask
}

func (g *Guard) note(op seam.Op) {
	if seam.Watched && seam.Thorough {
		seam.Emit(seam.Event{Op: op, Kind: seam.Guard, Address: unsafe.Pointer(&g.raw)})
	}
}
