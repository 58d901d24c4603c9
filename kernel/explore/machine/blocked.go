//go:build interlock

package machine

import (
	"interlock/kernel/explore/graph"
)

// isBlocked reports whether only another thread can make t go on.
func (t *thread) isBlocked() bool {
	return t.real != nil && !t.timed && t.asleep && theMachine.clock.overtime != maxOvertime
}

// LeftBlocked returns the blocked threads, if the program's end is the only step that can still be taken.
func (m *Machine) LeftBlocked() (blocked graph.Threads) {
	ends := false
	for i := range m.threads[:m.slots] {
		switch t := &m.threads[i]; {
		case t.real == nil:
		case t.next.Op == End:
			ends = true
		case t.isBlocked():
			blocked |= 1 << i
		default:
			return 0
		}
	}
	if !ends {
		return 0
	}
	for slot := range blocked.All {
		m.noteJoined(m.threads[slot].joined) // Another twin might have let it go on.
	}
	return blocked
}
