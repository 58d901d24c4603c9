//go:build interlock

package machine

import "interlock/arch/seam"

// To join a lock's queue just before its holder lets go, or to arrive just after,
// comes to the same. Trying only the second spares us most orders of the queue.

func servesInOrder(k seam.Kind) bool {
	return k == seam.Mutex || k == seam.Monitor || k == seam.GoMutex
}

// followQueues returns the lock that an event asks for, lets go of or passes on
// within a monitor, or 0. It also notices events that could tell the two apart:
// a look at a thread, a wait with a timeout, a wait for several things, and a try for Go's RWMutex.
func (m *Machine) followQueues(t *thread, op seam.Op, kind seam.Kind, mode seam.Mode, tag uintptr) uintptr {
	switch {
	case kind == seam.Monitor && op == seam.Acquired:
		t.monitor = tag
	case kind == seam.Monitor && op == seam.Release:
		t.monitor = 0
		return tag
	case kind == seam.Condition && (op == seam.Attempt || mode&seam.Overtakes != 0):
		return t.monitor
	case servesInOrder(kind) && mode == 0 && (op == seam.Attempt || op == seam.Release):
		return tag
	case op == seam.Inspect && kind == seam.Thread && mode&seam.Shared != 0 && t.guards == 0:
		m.learnt |= SeesQueues | SeesThreads
	case op == seam.Inspect && kind == seam.Thread,
		op == seam.Attempt && mode&seam.Timed != 0 && servesInOrder(kind),
		op == seam.Attempt && mode == seam.Try && kind == seam.GoRWMutex,
		op == seam.Attempt && mode&seam.Joint != 0 && kind != seam.Monitor:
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

// seesWaiters is hook.SeesWaiters. Where CPUs are counted, a thread may be unable to arrive later.
func seesWaiters() bool {
	m := the
	return m.Unreduced || m.countsCPUs() || m.Habits&(SeesQueues|MakesRequests) != 0
}
