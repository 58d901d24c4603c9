//go:build interlock

// Package lockorder reports an order of locking that could deadlock, even if
// this run was lucky. It follows Linux's lockdep.
//
// Taking B while holding A adds the edge A → B to a graph, and a cycle in the
// graph is a set of threads that could each hold what the next one wants.
//
// Interrupts are one more node. A handler that takes B keeps the thread beneath
// it from running, so that adds interrupts → B. A thread that holds A with
// interrupts on may have to wait for a handler, so that adds A → interrupts.
package lockorder

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
)

// Check adds the edges to a lock for which h would wait however long it took.
func Check(h *held.Holder, kind seam.Kind, tag *seam.Tag, mode seam.Mode) {
	to := classOf(kind, tag)
	if to.handedOver || nests(h, to, kind, tag, mode) {
		return
	}
	const bridged = 2
	overtaking := overtakes(kind, mode)
	if h.IsHandler() {
		link(h, &interrupts, nil, to, overtaking)
	}
	for i := len(h.Holds) - 1; i >= 0; i-- {
		hold := &h.Holds[i]
		if hold.Tag == nil || h.Lost(hold) {
			continue
		}
		from := classOf(hold.Kind, hold.Tag)
		if from.handedOver || from == to {
			continue
		}
		link(h, from, hold, to, overtaking)
		// The older holds have edges to this one, and so reach the new lock through it. A Go
		// mutex may yet be handed over and leave the order, so we bridge the nearest few of those.
		if hold.Mode&(seam.Shared|seam.Try) == 0 && (hold.Kind.IsOwned() || len(h.Holds)-i > bridged) {
			return
		}
	}
}

// overtakes reports whether a reader gets in while others read, even if a writer is waiting.
func overtakes(kind seam.Kind, mode seam.Mode) bool {
	return mode&seam.Shared != 0 && (kind == seam.RWSpinLock || mode&seam.Overtakes != 0)
}

// nests reports whether h holds the lock already. It also judges two holds within one class.
func nests(h *held.Holder, c *class, kind seam.Kind, tag *seam.Tag, mode seam.Mode) (again bool) {
	if tag.Class == nil && mode&seam.Shared == 0 {
		return false
	}
	for i := range h.Holds {
		hold := &h.Holds[i]
		if hold.Tag == nil || classTag(hold.Tag) != classTag(tag) {
			continue
		}
		same := hold.Tag == tag
		again = again || same
		harmless := hold.IsShared() && overtakes(kind, mode)
		if !harmless && (!same || hold.IsShared()) && !c.nested.Swap(true) {
			reportNesting(hold, kind, tag)
		}
	}
	return again
}

// Expose notes it if interrupts are on, and one of h's holds is of a spinning lock.
func Expose(h *held.Holder, hold *held.Hold) {
	if !hold.Exposed && hold.Tag != nil && !hold.Kind.Sleeps() && arch.InterruptsEnabled() {
		expose(h, hold)
	}
}

// IsExposed reports whether a lock is known to have been held with interrupts on, other than by a reader.
func IsExposed(tag *seam.Tag) bool {
	c := knownClass(tag)
	return c != nil && c.exposed[0]
}

func expose(h *held.Holder, hold *held.Hold) {
	hold.Exposed = true
	c := classOf(hold.Kind, hold.Tag)
	if exposed := &c.exposed[index(hold.IsShared())]; !*exposed {
		*exposed = true
		link(h, c, hold, &interrupts, false)
	}
}

// HandOver notes that a lock with no owner was unlocked by a thread that did not
// hold it. The program uses it as a semaphore, and those have no order.
func HandOver(kind seam.Kind, tag *seam.Tag) { classOf(kind, tag).handedOver = true }

// IsHandedOver reports whether HandOver has been called for a lock.
func IsHandedOver(tag *seam.Tag) bool {
	c := knownClass(tag)
	return c != nil && c.handedOver
}

// link makes sure of an edge. hold is h's hold of from, or nil if from is the interrupts.
func link(h *held.Holder, from *class, hold *held.Hold, to *class, overtaking bool) {
	k := key{to, hold != nil && hold.IsShared(), overtaking}
	if recent := from.recent.Load(); recent != nil && recent.key == k {
		return
	}
	flags := arch.DisableInterrupts()
	graph.lock.Lock()
	e := from.find(k)
	if e == nil && hasRoom() {
		e = &edge{key: k, from: from, holder: h}
		arch.Callers(e.taken[:])
		if hold != nil {
			e.held = hold.Place
		}
		admit(e)
	}
	from.recent.Store(e)
	graph.lock.Unlock()
	arch.RestoreInterrupts(flags)
}

func index(b bool) int {
	if b {
		return 1
	}
	return 0
}
