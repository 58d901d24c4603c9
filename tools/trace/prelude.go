package trace

import "slices"

// prelude makes up the events that lead to the state in which the real ones begin.
// If some were dropped, it works that state out from what follows, and from the threads' last states.
func (d *decoder) prelude(last []lastState) []event {
	var events []event
	for cpu, t := range d.first {
		events = append(events, event{op: "switch", cpu: cpu, thing: t})
	}
	if d.dropped > 0 {
		events = slices.Concat(d.earlyStates(last), events, d.earlyHolds(last))
	}
	for i := range events {
		events[i].timing = withLastStep
	}
	return events
}

func (d *decoder) earlyStates(last []lastState) (events []event) {
	seen, woken := map[*thing]bool{nil: true}, map[*thing]int{}
	for _, t := range d.first {
		seen[t] = true
	}
	for _, e := range d.events {
		// A woken thread's next words tell what it was waiting for.
		if i, ok := woken[e.actor]; ok && e.op != "switch" {
			if delete(woken, e.actor); e.op == "acquired" || e.op == "gave-up" {
				events[i].kind, events[i].thing = e.kind, e.thing
			}
		}
		if seen[e.thing] || e.op != "spawn" && e.op != "wake" && e.op != "switch" {
			continue
		}
		if seen[e.thing] = true; e.op == "wake" {
			woken[e.thing], events = len(events), append(events, event{op: "block", actor: e.thing})
		} else if e.op == "switch" {
			events = append(events, event{op: "ready", actor: e.thing})
		}
	}
	for _, s := range last {
		switch t := d.thing(s.Thread, "thread"); {
		case seen[t]:
		case s.Waits != "":
			events = append(events, event{op: "block", actor: t, kind: s.Waits, thing: d.thing(s.Object, s.Waits), stack: s.Stack})
		default:
			events = append(events, event{op: "ready", actor: t, stack: s.Stack})
		}
	}
	return events
}

// earlyHolds finds the locks that are released, or held at the end, without having been taken.
func (d *decoder) earlyHolds(last []lastState) (events []event) {
	type use struct{ thread, lock *thing }
	seen := map[use]bool{}
	for _, e := range d.events {
		if u := (use{e.actor, e.thing}); isLock(e.kind) && (e.op == "acquired" || e.op == "release") && !seen[u] {
			if seen[u] = true; e.op == "release" {
				events = append(events, event{op: "holds", actor: e.actor, kind: e.kind, thing: e.thing})
			}
		}
	}
	for _, s := range last {
		for _, serial := range s.Holds {
			if u := (use{d.thing(s.Thread, "thread"), d.thing(serial, d.kindOf(serial))}); !seen[u] && u.lock != nil {
				events = append(events, event{op: "holds", actor: u.thread, kind: u.lock.Kind, thing: u.lock})
			}
		}
	}
	return events
}
