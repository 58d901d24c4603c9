//go:build interlock

package machine

import (
	"interlock/arch/seam"
	"unsafe"
)

// To join a lock's queue just before its holder lets go, or to arrive just after,
// comes to the same. Trying only the second spares us most orders of the queue.

func servesInOrder(k seam.Kind) bool {
	return k == seam.Mutex || k == seam.Monitor || k == seam.GoMutex
}

// followQueues returns the lock that an event asks for, lets go of or passes on
// within a monitor, or 0. It also notices events that could tell the two apart:
// a look at a thread, a wait with a timeout, and a wait for several things.
func (m *Machine) followQueues(t *thread, e *seam.Event) uintptr {
	tag := uintptr(unsafe.Pointer(e.Tag))
	switch {
	case e.Kind == seam.Monitor && e.Op == seam.Acquired:
		t.monitor = tag
	case e.Kind == seam.Monitor && e.Op == seam.Release:
		t.monitor = 0
		return tag
	case e.Kind == seam.Condition && (e.Op == seam.Attempt || e.Mode&seam.Overtakes != 0):
		return t.monitor
	case servesInOrder(e.Kind) && e.Mode == 0 && (e.Op == seam.Attempt || e.Op == seam.Release):
		return tag
	case e.Op == seam.Inspect && e.Kind == seam.Thread,
		e.Op == seam.Attempt && e.Mode&seam.Timed != 0 && servesInOrder(e.Kind),
		e.Op == seam.Attempt && e.Mode&seam.Joint != 0 && e.Kind != seam.Monitor:
		m.learnt |= SeesQueues
	}
	return 0
}

// canArriveLater reports whether an Attempt is for a lock whose holder is about to pass it on.
func (m *Machine) canArriveLater(o Operation) bool {
	if seam.Deep || m.Unreduced || m.Habits&SeesQueues != 0 || o.Address == 0 || !servesInOrder(o.Kind) {
		return false
	}
	for i := range m.threads[:m.slots] {
		if next := &m.threads[i].next; next.Address == o.Address && (next.Op == seam.Release || next.Kind == seam.Condition) {
			return true
		}
	}
	return false
}
