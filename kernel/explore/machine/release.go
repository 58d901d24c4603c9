//go:build interlock

package machine

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/explore/sharing"
	"interlock/sync"
)

// To unlock or to signal early takes nothing from anybody: a thread that would have waited
// gets there later instead (Lipton, "Reduction", 1975). So a release is a follow-up, and a
// whole critical section is one edge. That is not so if a thread can try the lock, or look at it.
//
// The section's accesses then stand in no stored state, where another thread's could be compared
// with them. So we compare the sections that can be opened in one state with each other.

// releasesAtOnce reports whether the Release that t stands in front of is a follow-up.
func (m *Machine) releasesAtOnce(t *thread) bool {
	unfair := t.next.Kind == seam.GoMutex && m.Features&MakesRequests != 0
	if !m.uses(protocol.JoinReleases) || seam.Deep || m.Features&(SeesQueues|SeesHolders) != 0 || t.next.Address == 0 || unfair {
		return false
	}
	return !t.hasFootprint() || t == m.edge.opener && !m.sharing.IsMixed(t.footprint)
}

// opensSection returns the thread of a move that takes a lock or a permit, and does nothing else that others could notice.
func (m *Machine) opensSection(v Move) *thread {
	t := &m.threads[v.Slot()]
	if v.IsDrain() || m.chooser != nil || t.next.Op != seam.Attempt || t.next.Address == 0 || !isPlainLock(t.next.Kind) || isTaken(t) {
		return nil
	}
	return t
}

// isExclusive reports whether to take something now keeps every other thread from taking it.
func isExclusive(o Operation) bool {
	return o.Kind != seam.Semaphore || sync.Permits(arch.At[seam.Tag](o.Address)) == 1
}

// A section is the accesses from a thread's taking something to its first release.
type section struct {
	sharing.Footprint
	excludes uintptr // The lock that no other thread can take meanwhile, or 0.
}

// BeginState forgets the sections that could be opened in the last state.
func (m *Machine) BeginState() { m.sections = m.sections[:0] }

// closeSection compares the opener's accesses with those of the sections that others can open in its place.
func (m *Machine) closeSection(lock uintptr, exclusive bool) {
	s := section{Footprint: m.edge.opener.footprint}
	if exclusive {
		s.excludes = lock
	} else if m.hasTwin(m.edge.opener.slot()) {
		m.sharing.Compare(s.Writes, true, s.Footprint)
	}
	m.edge.opener = nil
	for _, other := range m.sections {
		if s.excludes == 0 || s.excludes != other.excludes {
			m.sharing.Compare(s.Reads, false, other.Footprint)
			m.sharing.Compare(s.Writes, true, other.Footprint)
		}
	}
	if len(m.sections) < cap(m.sections) {
		m.sections = append(m.sections, s)
	}
}
