//go:build interlock

package checks

import (
	"interlock/arch"
	_ "interlock/arch/protocol" // The compiler inlines the methods of a seam.Kind only if their package is imported.
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/checks/lockorder"
	"interlock/kernel/deadlock"
	"interlock/sched"
)

// Most often a thread takes a lock while it holds no other, and need not wait for it. Then
// there is no order to check and no circle to look for, and only the hold has to be recorded.
// These listeners do that, and pass every other case on to those of listen.go.

//go:nosplit because it is called so often.
func beforeLocking(e seam.Event) {
	h := held.Own()
	if h == nil || len(h.Holds) > 0 || sched.PreemptCount() != 0 || e.Mode&(seam.Try|seam.Timed) != 0 ||
		e.Kind.Sleeps() && !arch.InterruptsEnabled() {
		beforeAttempt(e)
		return
	}
	h.Wants.Tag, h.Wants.Kind, h.Wants.Mode = e.Tag, e.Kind, e.Mode
}

//go:nosplit because it is called so often.
func locked(e seam.Event) {
	h := held.Own()
	if h == nil || len(h.Holds) > 0 || sched.InInterrupt() || h.Stuck || h.Wants.Tag != e.Tag {
		acquired(e)
		return
	}
	wanted := h.Wants.Mode
	hold := h.Obtain(e.Mode)
	held.Record(&hold.Place)
	if e.Kind.Sleeps() {
		hold.Exposed = true // No handler takes a lock that sleeps, so interrupts do not matter.
		return
	}
	deadlock.Got(h, e.Tag)
	switch {
	case wanted&seam.Masked != 0:
	case wanted == 0 && lockorder.IsExposed(e.Tag):
		hold.Exposed = true
	default:
		lockorder.Expose(h, hold)
	}
}

//go:nosplit because it is called so often.
func beforeUnlocking(e seam.Event) {
	h := held.Own()
	if h == nil || len(h.Holds) != 1 || sched.InInterrupt() || h.Holds[0].Tag != e.Tag || h.Holds[0].Mode != e.Mode {
		beforeRelease(e)
		return
	}
	if !h.Holds[0].Exposed && arch.InterruptsEnabled() {
		exposeAll(h)
	}
	if e.Mode&seam.Shared == 0 {
		if (*held.Holder)(e.Tag.Holder) != h {
			beforeRelease(e)
			return
		}
		e.Tag.Holder = nil
	}
	h.RemoveOnly()
}
