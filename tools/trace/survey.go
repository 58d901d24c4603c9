package trace

import (
	"cmp"
	"iter"
	"slices"

	"interlock/arch/protocol"
	"interlock/tools/naming"
	"interlock/tools/story"
)

// This file answers the questions that need all the events, before the builder follows them one by one.

// withoutPrivateAccesses drops a run's plain accesses to memory that threads do not share,
// or share only for reading. What a thread prepares before it starts others is read-only.
func withoutPrivateAccesses(events []story.Event) []story.Event {
	type use struct {
		first           *naming.Thing
		written         int // One more than the index of first's last write.
		several, shared bool
	}
	uses, spawned := map[*naming.Thing]*use{}, map[*naming.Thing]int{}
	for i := range events {
		e := &events[i]
		if e.Op == protocol.Spawn {
			spawned[e.Actor] = i
		}
		if !e.Op.IsAccess() {
			continue
		}
		u := uses[e.Thing]
		if u == nil {
			u = &use{first: e.Actor}
			uses[e.Thing] = u
		}
		if !u.several && e.Actor != u.first {
			u.several, u.shared = true, u.shared || u.written > spawned[u.first]
		}
		if !e.Op.OnlyReads() {
			u.written = i + 1
		}
		u.shared = u.shared || !e.Op.IsPlain() || u.several && !e.Op.OnlyReads()
	}
	return slices.DeleteFunc(events, func(e story.Event) bool { return e.Op.IsAccess() && !uses[e.Thing].shared })
}

// A possession is a thread with a lock or a semaphore that it may hold.
type possession struct{ thread, lock *naming.Thing }

// semaphoresUsedAsLocks finds those with one permit, which only the thread that took it gives back.
// If the start is lost, a thread's first Signal proves nothing.
func semaphoresUsedAsLocks(events iter.Seq[*story.Event], startIsLost bool) map[*naming.Thing]bool {
	locks, refuted, holds := map[*naming.Thing]bool{}, map[*naming.Thing]bool{}, map[possession]bool{}
	for e := range events {
		if e.Thing == nil || !e.Kind.IsSemaphore() {
			continue
		}
		p, takes, gives := possession{e.Actor, e.Thing}, e.Op == protocol.Acquired, e.Op == protocol.Release
		held, seen := holds[p]
		switch {
		case e.Detail > 1, e.Op == protocol.Create && e.Value != 1, takes && held, gives && !held && (seen || !startIsLost):
			refuted[e.Thing] = true
		case takes || gives:
			holds[p], locks[e.Thing] = takes, locks[e.Thing] || takes
		}
	}
	for semaphore := range refuted {
		delete(locks, semaphore)
	}
	return locks
}

// laneOrder lists first the threads that are there from the beginning, then the others as they start, and then the handlers.
func laneOrder(events iter.Seq[*story.Event]) []*naming.Thing {
	var early, started, handlers []*naming.Thing
	seen := map[*naming.Thing]bool{nil: true}
	add := func(list *[]*naming.Thing, t *naming.Thing) {
		if !seen[t] {
			seen[t], *list = true, append(*list, t)
		}
	}
	for e := range events {
		if e.Actor != nil && e.Actor.Handler {
			add(&handlers, e.Actor)
		}
		add(&early, e.Actor)
		if e.Op == protocol.Spawn && e.Actor == nil {
			add(&early, e.Thing)
		} else if e.Op == protocol.Spawn {
			add(&started, e.Thing)
		}
	}
	byID := func(a, b *naming.Thing) int { return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.Name, b.Name)) }
	slices.SortStableFunc(early, byID)
	slices.SortStableFunc(handlers, byID)
	return slices.Concat(early, started, handlers)
}
