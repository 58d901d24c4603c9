package trace

import (
	"slices"

	"interlock/arch/protocol"
	"interlock/tools/naming"
	"interlock/tools/story"
)

// prelude makes up the events that lead to the state in which the real ones begin.
// If some were dropped, it works that state out from what follows, and from the threads' last states.
func (d *decoder) prelude(last []lastState) []story.Event {
	var events, switches []story.Event
	for cpu, t := range d.first {
		events = append(events, d.start(t))
		switches = append(switches, story.Event{Op: protocol.Switch, Actor: t, CPU: cpu})
	}
	if d.dropped > 0 {
		events = slices.Concat(events, d.earlyStates(last), d.earlyHolds(last))
	}
	return append(events, switches...)
}

// start makes a thread ready whose real start is not in the trace.
func (d *decoder) start(t *naming.Thing) story.Event {
	return story.Event{Op: protocol.Spawn, Thing: t, Detail: d.priorities[t]}
}

func (d *decoder) earlyStates(last []lastState) (events []story.Event) {
	seen, blocks := map[*naming.Thing]bool{nil: true}, map[*naming.Thing]int{}
	for _, t := range d.first {
		seen[t] = true
	}
	for _, e := range d.events {
		// A woken thread's next event tells what it was waiting for.
		if i, ok := blocks[e.Actor]; ok && e.Op != protocol.Switch {
			delete(blocks, e.Actor)
			if e.Op == protocol.Acquired || e.Op == protocol.GaveUp {
				events[i].Kind, events[i].Thing = e.Kind, e.Thing
			}
		}
		if seen[e.Thing] || e.Op != protocol.Spawn && e.Op != protocol.Wake && e.Op != protocol.Switch {
			continue
		}
		seen[e.Thing] = true
		if e.Op != protocol.Spawn {
			events = append(events, d.start(e.Thing))
		}
		if e.Op == protocol.Wake {
			blocks[e.Thing], events = len(events), append(events, story.Event{Op: protocol.Block, Actor: e.Thing})
		}
	}
	for _, s := range last {
		t := d.thing(s.Thread, protocol.Thread)
		if seen[t] {
			continue
		}
		events = append(events, d.start(t))
		if s.Waits != protocol.Nothing {
			events = append(events, story.Event{Op: protocol.Block, Kind: s.Waits, Actor: t, Thing: d.thing(s.Object, s.Waits), Stack: s.Stack})
		}
	}
	return events
}

// earlyHolds finds the locks that are released, or held at the end, without having been taken.
func (d *decoder) earlyHolds(last []lastState) (events []story.Event) {
	seen := map[possession]bool{}
	note := func(p possession, heldBefore bool) {
		if !seen[p] && heldBefore && p.lock != nil {
			events = append(events, story.Event{Op: protocol.Acquired, Kind: p.lock.Kind, Actor: p.thread, Thing: p.lock})
		}
		seen[p] = true
	}
	for _, e := range d.events {
		if e.Kind.IsLock() && (e.Op == protocol.Acquired || e.Op == protocol.Release) {
			note(possession{e.Actor, e.Thing}, e.Op == protocol.Release)
		}
	}
	for _, s := range last {
		for _, serial := range s.Holds {
			note(possession{d.thing(s.Thread, protocol.Thread), d.thing(serial, d.described[serial].Kind)}, true)
		}
	}
	return events
}
