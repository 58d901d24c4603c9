//go:build interlock

package race

import (
	"interlock/kernel/report"
	"interlock/sched"
)

// A clock says, for each lane, up to which epoch its accesses are known to have happened before.
type clock []uint32

func (c clock) at(lane uint16) uint32 {
	if int(lane) < len(c) {
		return c[lane]
	}
	return 0
}

func (c *clock) reach(length int) {
	if length > len(*c) {
		*c = append(*c, make(clock, length-len(*c))...)
	}
}

// join adds what another clock knows.
func (c *clock) join(other clock) {
	c.reach(len(other))
	mine := (*c)[:len(other)]
	for i, epoch := range other {
		if epoch > mine[i] {
			mine[i] = epoch
		}
	}
}

// An actor is a thread, or all the handlers of one CPU.
type actor struct {
	thread *sched.Thread // Nil for handlers.
	lane   uint16
	first  uint32 // The epoch at which it took its lane.
	before *actor // Who had the lane until then.
	clock  clock
}

func (a *actor) epoch() uint32 { return a.clock[a.lane] }

func (a *actor) acquire(from clock) { a.clock.join(from) }

// release publishes what a has done, and starts a new epoch for what it does next.
func (a *actor) release(to *clock) {
	to.join(a.clock)
	a.tick()
}

// exchange leaves just what a has done in a clock, and learns what was there before.
func (a *actor) exchange(with *clock) {
	a.clock.reach(len(*with))
	with.reach(len(a.clock))
	for i, theirs := range *with {
		(*with)[i], a.clock[i] = a.clock[i], max(a.clock[i], theirs)
	}
	a.tick()
}

func (a *actor) tick() {
	a.clock[a.lane]++
	if a.clock[a.lane] == 0 {
		a.clock[a.lane]--
		goBlind(&blind.epochs, "a thread has synchronised 4 billion times, and its races may be missed from here on.", "Try a shorter run.")
	}
}

// maxLanes bounds the length of a clock, and so the cost of every synchronisation.
const maxLanes = 2048

// A lane is a column of the clocks. When its actor ends, another may carry on in it.
type lane struct {
	actor      *actor
	users      int    // Live threads: more than one only if the lanes have run out.
	lastAccess uint32 // The epoch of its latest access to memory.
	lastEpoch  uint32 // Once it is free.
}

var (
	lanes    []lane
	nextLane int // Where to look first once they have run out.
)

// newActor returns an actor that starts out knowing what a clock knows.
func newActor(t *sched.Thread, known clock) *actor {
	n := chooseLane(known)
	l := &lanes[n]
	l.users++
	if l.users > 1 {
		l.actor.acquire(known)
		return l.actor
	}
	a := &actor{thread: t, lane: uint16(n), first: l.lastEpoch + 1, before: l.actor}
	a.clock.reach(max(len(known), n+1))
	a.acquire(known)
	a.clock[n], l.actor = a.first, a
	for old, depth := a, 0; old != nil; old, depth = old.before, depth+1 {
		if depth == 16 {
			old.before = nil
		}
	}
	return a
}

// chooseLane prefers a free lane whose accesses are all known: sharing it then hides no race.
func chooseLane(known clock) int {
	for n := range lanes {
		if l := &lanes[n]; l.users == 0 && l.lastAccess <= known.at(uint16(n)) {
			return n
		}
	}
	if len(lanes) < maxLanes {
		lanes = append(lanes, lane{})
		return len(lanes) - 1
	}
	goBlind(&blind.lanes, "the race detector can tell 2048 threads apart, and there are more. It may miss races of theirs from here on.",
		"A thread counts until it has ended and somebody has waited for it. Try fewer at a time.")
	for range maxLanes {
		nextLane = (nextLane + 1) % maxLanes
		if lanes[nextLane].users == 0 {
			return nextLane
		}
	}
	nextLane = (nextLane + 1) % maxLanes
	return nextLane
}

func (a *actor) end() {
	l := &lanes[a.lane]
	l.users--
	if l.users == 0 {
		l.lastEpoch, a.clock = a.epoch(), nil
	}
}

// describeActor adds whoever had a lane at an epoch.
func describeActor(f report.Finding, lane uint16, epoch uint32) report.Finding {
	a := lanes[lane].actor
	for a != nil && a.first > epoch {
		a = a.before
	}
	switch {
	case a == nil:
		return f.Text("a thread that has since ended")
	case a.thread == nil:
		return f.Text("an interrupt handler")
	}
	return f.Thread(a.thread)
}
