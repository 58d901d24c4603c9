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
	seam.Listener, seam.Checker = listen, listen
	if seam.Watched && initrd.Option("races") == "yes" {
		findRaces, seam.OnPlain = true, race.Access
		race.Start()
	}
	if initrd.Option("lockstat") == "yes" {
		lockstat.Start()
	}
	seam.Thorough = !findRaces || lockstat.On
}

// Hears reports whether listen may do anything with an event. The tracer passes on only those, so keep the two in step.
func Hears(op seam.Op, kind seam.Kind) bool {
	idle := op-seam.Read <= seam.Publish-seam.Read || op == seam.Wake || op == seam.Switch ||
		op == seam.Acquired && !isTracked(kind) || op == seam.Release && !isHeld(kind)
	return !idle || findRaces || lockstat.On
}

// listen is the listener of an ordinary run. It does what Safety does, and more.
// Most events need nothing, so it is shaped to get rid of those quickly.
func listen(e seam.Event) {
	if seam.Watched && e.Op-seam.Read <= seam.Publish-seam.Read {
		if findRaces {
			race.Access(e.Op, e.Address, uintptr(e.Value))
		}
		return
	}
	if seam.Watched && findRaces && race.Matters(e.Op, e.Kind) {
		race.Listen(e.Op, e.Kind, e.Mode, e.Tag)
	}
	if lockstat.On {
		lockstat.Listen(e.Op, e.Kind, e.Tag)
	}
	switch e.Op {
	case seam.Attempt:
		if isTracked(e.Kind) {
			beforeAttempt(e.Kind, e.Tag, e.Mode)
		} else if !maySleep() {
			Safety(e)
		}
	case seam.Acquired:
		if isTracked(e.Kind) {
			acquired(e.Kind, e.Tag, e.Mode)
		}
	case seam.Release:
		if isHeld(e.Kind) {
			beforeRelease(e.Kind, e.Tag, e.Mode)
		}
	case seam.Block, seam.Spin:
		wait(e.Op, e.Kind, e.Tag) // First, since the order needs no report if the deadlock is real.
		if h := held.Current(); checkOrder(h, e.Tag) && !e.Kind.Sleeps() {
			deadlock.Spins(h, e.Tag)
		}
	case seam.Create:
		arch.Callers(notes.Of(e.Tag).Made[:])
	case seam.GaveUp, seam.Requeue, seam.Yield, seam.Spawn, seam.Exit, seam.InterruptExit:
		Safety(e)
	}
}

// isTracked reports whether a Holder may have to note the start or the end of a wait for an object.
func isTracked(kind seam.Kind) bool {
	return isHeld(kind) || kind == seam.Thread || kind == seam.Condition
}

func beforeAttempt(kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	h := held.Current()
	if kind == seam.Interrupts || mode&seam.Masked != 0 {
		exposeAll(h)
	}
	attempt(h, kind, tag, mode)
}

func acquired(kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	h := held.Current()
	if !checkOrder(h, tag) {
		mode |= seam.Try
	}
	if !arrive(h, kind) || mode&seam.Shared != 0 && !kind.IsOwned() && lockorder.IsHandedOver(tag) {
		return
	}
	hold := h.Add(kind, tag, mode)
	arch.Callers(hold.Place[:])
	if tag != nil && !kind.Sleeps() {
		if deadlock.Got(h, tag); arch.InterruptsEnabled() {
			lockorder.Expose(h, hold)
		}
	}
}

func beforeRelease(kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	h := held.Current()
	if !kind.Sleeps() {
		exposeAll(h)
	}
	if !release(h, kind, tag, mode) && tag != nil {
		lockorder.HandOver(kind, tag)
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
