//go:build interlock

package checks

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/checks/lockorder"
	"interlock/kernel/checks/lockstat"
	"interlock/kernel/checks/notes"
	"interlock/kernel/checks/race"
	"interlock/kernel/deadlock"
	"interlock/kernel/heap"
	"interlock/kernel/initrd"
	"interlock/kernel/report"
	"interlock/sched"
)

var findRaces bool

// Start sets the checkers to listen.
// Context: during boot only.
func Start() {
	report.Origin = origin
	if !seam.On {
		return
	}
	seam.Listener = listen
	if seam.Watched && initrd.Option("races") == "yes" {
		findRaces = true
		race.Start()
	}
	if initrd.Option("lockstat") == "yes" {
		lockstat.Start()
	}
}

// listen is the listener of an ordinary run. It does what Safety does, and more.
func listen(e seam.Event) {
	if seam.Watched && e.Kind == seam.Guard {
		return
	}
	if seam.Watched && findRaces {
		race.Listen(e.Op, e.Kind, e.Mode, e.Tag, uintptr(e.Address), accessSize(e.Op, e.Value))
	}
	if lockstat.On {
		lockstat.Listen(e.Op, e.Kind, e.Tag)
	}
	switch e.Op {
	case seam.Attempt:
		h := held.Current()
		if e.Kind == seam.Interrupts || e.Mode&seam.Masked != 0 {
			exposeAll(h)
		}
		attempt(h, e.Kind, e.Tag, e.Mode)
	case seam.Block, seam.Spin:
		wait(e.Op, e.Kind, e.Tag) // First, since the order needs no report if the deadlock is real.
		if h := held.Current(); checkOrder(h, e.Tag) && !e.Kind.Sleeps() {
			deadlock.Spins(h, e.Tag)
		}
	case seam.Acquired:
		h := held.Current()
		if !checkOrder(h, e.Tag) {
			e.Mode |= seam.Try
		}
		if arrive(h, e.Kind) && (e.Kind.IsOwned() || e.Mode&seam.Shared == 0 || !lockorder.IsHandedOver(e.Tag)) {
			hold := h.Add(e.Kind, e.Tag, e.Mode)
			arch.Callers(hold.Place[:])
			if e.Tag != nil && !e.Kind.Sleeps() {
				if deadlock.Got(h, e.Tag); arch.InterruptsEnabled() {
					lockorder.Expose(h, hold)
				}
			}
		}
	case seam.Release:
		if !isHeld(e.Kind) {
			return
		}
		h := held.Current()
		if !e.Kind.Sleeps() {
			exposeAll(h)
		}
		if !release(h, e.Kind, e.Tag, e.Mode) && e.Tag != nil {
			lockorder.HandOver(e.Kind, e.Tag)
		}
	case seam.Create:
		arch.Callers(notes.Of(e.Tag).Made[:])
	case seam.GaveUp, seam.Requeue, seam.Yield, seam.Spawn, seam.Exit, seam.InterruptExit:
		Safety(e)
	}
}

// checkOrder reports whether h wants a lock enough to wait for ever, and if so checks its order.
func checkOrder(h *held.Holder, tag *seam.Tag) bool {
	if tag == nil || tag != h.Wants.Tag || h.Wants.Kind == seam.Thread {
		return false
	}
	if len(h.Holds) > 0 || sched.InInterrupt() {
		lockorder.Check(h, h.Wants.Kind, tag, h.Wants.Mode)
	}
	return true
}

// accessSize returns the bytes that an event touches, or 0 if it is not an access.
func accessSize(op seam.Op, value int) uintptr {
	if op < seam.Read || op > seam.Publish {
		return 0
	}
	return uintptr(value)
}

// exposeAll catches interrupts that have come on since h took its locks.
func exposeAll(h *held.Holder) {
	if len(h.Holds) > 0 && arch.InterruptsEnabled() {
		for i := len(h.Holds) - 1; i >= 0; i-- {
			lockorder.Expose(h, &h.Holds[i])
		}
	}
}

// origin tells reports where a heap object was allocated.
func origin(address uintptr) (site, offset uintptr) {
	object, _ := heap.Find(address)
	return object.Site, address - object.Base
}
