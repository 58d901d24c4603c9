//go:build interlock

package machine

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/explore/graph"
	"slices"
	"unsafe"
)

// Two threads are twins if they stand at the same place with the same variables, and hold no
// lock. Whatever can happen after one's step can happen after the other's, with their names
// exchanged. So only the first of them moves.
//
// That fails if the program can tell them apart. The host turns the reduction off if a thread may ask who it
// is. The other way is to join one twin and not another, which we notice, and then search again.

type twins struct {
	ever   [MaxThreads]graph.Threads // Who has been each thread's twin.
	first  [MaxThreads]uint8         // In the state whose moves were last listed: each thread's first twin, or itself.
	joined []graph.Threads           // Each set of threads that one has joined in a row, before it did something else.
}

const maxJoinedSets = 256

func (m *Machine) skipsTwins() bool {
	return m.uses(protocol.SkipTwins) && m.DropsQueues() && m.Features&TellsTwins == 0
}

// findTwins fills in twins.first.
func (m *Machine) findTwins() {
	skips := m.skipsTwins()
	for b := range m.slots {
		m.twins.first[b] = uint8(b)
		if !skips || !m.mayHaveTwin(b) {
			continue
		}
		for a := 1; a < b; a++ {
			if int(m.twins.first[a]) == a && m.areAlike(&m.threads[a], &m.threads[b]) && m.mayHaveTwin(a) {
				m.twins.first[b] = uint8(a)
				m.twins.ever[a] |= 1 << b
				m.twins.ever[b] |= 1 << a
				break
			}
		}
	}
}

// mayHaveTwin leaves out a thread that something else may point to: a queue, a lock, or a store buffer.
func (m *Machine) mayHaveTwin(slot int) bool {
	t := &m.threads[slot]
	return slot != 0 && t.ordinal != 0 && t.next.Op < Resume && t.next.Kind != seam.Guard && !t.pinned() &&
		m.buffers[slot].count == 0 && len(held.Of(t.real).Holds) == 0
}

// hasTwin reports whether a move of the thread in a slot stands for another's too.
func (m *Machine) hasTwin(slot int) bool {
	return slices.Contains(m.twins.first[slot+1:m.slots], uint8(slot))
}

// isLaterTwin reports whether the thread in a slot has an earlier twin, apart from one that is busy.
func (m *Machine) isLaterTwin(slot, busy int) bool {
	for earlier := range slot {
		if earlier != busy && m.twins.first[earlier] == m.twins.first[slot] {
			return true
		}
	}
	return false
}

// areAlike compares two threads' stacks. Where each has a pointer to something of its own, those count as the same.
func (m *Machine) areAlike(a, b *thread) bool {
	if a.real == nil || a.next.Op != b.next.Op || a.next.Kind != b.next.Kind || a.footprint != b.footprint || a.joined != b.joined {
		return false
	}
	spA, _, topA := a.real.Task().Place()
	spB, _, topB := b.real.Task().Place()
	if topA-spA != topB-spB || held.IsServer(a.real) != held.IsServer(b.real) {
		return false
	}
	own := [...]struct{ a, b, size uintptr }{
		{spA, spB, topA - spA + arch.PageSize},
		{uintptr(unsafe.Pointer(a.real)), uintptr(unsafe.Pointer(b.real)), unsafe.Sizeof(*a.real)},
		{uintptr(unsafe.Pointer(a)), uintptr(unsafe.Pointer(b)), unsafe.Sizeof(*a)},
	}
words:
	for offset := topA - spA - 8; int(offset) >= 0; offset -= 8 { // The program's own frames differ soonest.
		x, y := *arch.At[uintptr](spA + offset), *arch.At[uintptr](spB + offset)
		if x == y {
			continue
		}
		for i := range own {
			if x-own[i].a == y-own[i].b && x-own[i].a < own[i].size {
				continue words
			}
		}
		return false
	}
	return true
}

// followJoins is told of each event of t's but a plain access.
func (m *Machine) followJoins(t *thread, op seam.Op, kind seam.Kind, tag *seam.Tag) {
	switch {
	case kind == seam.Thread && op == seam.Attempt && m.skipsTwins():
		if id := threadID(tag); id != 0 {
			t.joined |= 1 << (id - 1)
		} else { // It has yet to start, so we cannot say who it will be.
			m.seenFeatures |= TellsTwins
		}
	case kind == seam.Guard, kind == seam.Thread && (op == seam.Block || op == seam.Acquired):
	default:
		m.endJoins(t)
	}
}

// endJoins notes that t does something other than to join.
func (m *Machine) endJoins(t *thread) {
	if t.joined != 0 {
		m.noteJoined(t.joined)
		t.joined = 0
	}
}

func (m *Machine) noteJoined(set graph.Threads) {
	switch sets := &m.twins.joined; {
	case set == 0 || slices.Contains(*sets, set):
	case len(*sets) == cap(*sets) || m.started == unrecycled: // A slot may then stand for several threads.
		m.seenFeatures |= TellsTwins
	default:
		*sets = append(*sets, set)
	}
}

// checkJoins learns whether some thread has joined one twin without the other.
func (m *Machine) checkJoins() {
	for _, set := range m.twins.joined {
		for slot := range set.All {
			if m.twins.ever[slot]&^set != 0 {
				m.seenFeatures |= TellsTwins
			}
		}
	}
}
