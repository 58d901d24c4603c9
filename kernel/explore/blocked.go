//go:build interlock

package explore

import (
	"interlock/arch/seam"
	"interlock/kernel/checks"
	"interlock/kernel/checks/held"
	"interlock/kernel/explore/graph"
	"interlock/kernel/report"
	"interlock/sched"
	"math/bits"
	"slices"
)

// Some threads can be blocked for good while the program goes on, or ends. The main thread may
// stand in front of the end for as long as it likes, so the graph shows all that would become of them.

// judgeBlocked notes each such thread, with the nearest state in which it is seen.
func (s *search) judgeBlocked() {
	s.graph.Abandoned(func(state graph.State, blocked graph.Threads) {
		s.Memory.Restore(state)
		s.inspectBlocked(blocked, func(f finding) {
			f.state = state
			i := slices.IndexFunc(s.found, func(old *finding) bool { return old.reason == f.reason && old.key == f.key })
			if i >= 0 && state < s.found[i].state {
				*s.found[i] = f
			} else if isNews(s.found, &f) {
				kept := f
				s.found = append(s.found, &kept)
			}
		})
	})
}

// inspectBlocked makes findings of the threads that nothing will wake from the present state.
func (s *search) inspectBlocked(blocked graph.Threads, found func(finding)) {
	inCircles := s.circlesAmong(blocked)
	if inCircles != 0 {
		f := finding{reason: circle, a: bits.TrailingZeros32(uint32(inCircles)), others: inCircles}
		for slot := range inCircles.All {
			f.key += s.placeKey(slot)
		}
		found(f)
	}
	for slot := range blocked.All {
		if !held.IsServer(s.Thread(slot)) && !s.waitsForEndless(slot, blocked) {
			found(finding{reason: leak, a: slot, key: s.placeKey(slot)})
		}
	}
}

// placeKey returns a number for the place at which a thread stands, with the calls that led there.
func (s *search) placeKey(slot int) uintptr {
	return keyOf(s.Thread(slot).Task().Callers(s.backtrace[:]))
}

// waitsForEndless reports whether a thread only waits for the end of others that are meant to go on.
func (s *search) waitsForEndless(slot int, blocked graph.Threads) bool {
	const mainSlot = 0
	kind, tag := s.Thread(slot).WaitsFor()
	if kind == seam.Thread {
		return s.awaited(slot, blocked) == 0
	}
	if slot == mainSlot && kind == seam.WaitGroup {
		s.AssumeOf(slot, "Its main thread can wait for a WaitGroup for ever, while other threads run on. That was taken to be meant, and not a missing Done.")
		return true
	}
	return slot == mainSlot && tag == nil && s.IsEndless(slot)
}

// circlesAmong returns those of some blocked threads that wait for each other's locks.
func (s *search) circlesAmong(set graph.Threads) graph.Threads {
	for {
		var waiting, awaited graph.Threads
		for slot := range set.All {
			if others := s.awaited(slot, set); others != 0 {
				waiting, awaited = waiting|1<<slot, awaited|others
			}
		}
		if waiting&awaited == set {
			return set
		}
		set = waiting & awaited
	}
}

// awaited returns those of a set that a blocked thread cannot go on without: the holders of the
// lock that it wants, the writers that it queues behind, or the thread that it joins.
func (s *search) awaited(slot int, among graph.Threads) (set graph.Threads) {
	kind, tag := s.Thread(slot).WaitsFor()
	if tag == nil || !kind.IsLock() && kind != seam.Thread {
		return 0
	}
	for other := range among.All {
		if t := s.Thread(other); t.Tag() == tag || holds(t, tag) && !held.IsServer(t) || wantsToRead(s.Thread(slot), tag) && wantsToWrite(t, tag) {
			set |= 1 << other
		}
	}
	return set
}

func holds(t *sched.Thread, tag *seam.Tag) bool {
	for hold := range held.Locks(t) {
		if hold.Tag == tag {
			return true
		}
	}
	return false
}

func wantsToRead(t *sched.Thread, tag *seam.Tag) bool {
	wants := &held.Of(t).Wants
	return wants.Tag == tag && wants.IsShared()
}

func wantsToWrite(t *sched.Thread, tag *seam.Tag) bool {
	wants := &held.Of(t).Wants
	return wants.Tag == tag && !wants.IsShared()
}

func (s *search) describeCircle(r report.Finding, members graph.Threads) {
	if n := bits.OnesCount32(uint32(members)); n == 1 {
		r.Text("a thread waits for a lock that it holds itself, and nobody will unlock it.").Newline()
	} else {
		r.Int(n).Text(" threads wait for each other in a circle, and nobody will unlock their locks.").Newline()
	}
	for slot := range members.All {
		r.Waiter(s.Thread(slot))
	}
	r.End("The rest of the program goes on without them. Make every thread take its locks in one order, and none twice.")
}

func (s *search) describeLeak(r report.Finding, slot int) {
	checks.DescribeLeak(r.Text("a thread can be left blocked for good."), s.Thread(slot))
}
