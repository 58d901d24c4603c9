//go:build interlock

package lockorder

import "interlock/arch"

var graph struct {
	lock arch.RawLock // Guards the fields below and every class's table. Held with interrupts off.

	made  int // Edges asked for since boot.
	full  bool
	round int // Of searching.

	// Every edge leads to a class of a higher level, so a new one that does so too
	// needs no search. That ends once there is a cycle, even one of harmless readers.
	tangled bool
}

// A visit is a search's arrival at a class. A class has two, since a reader
// that overtakes is not held up by other readers, and so has fewer ways on.
type visit struct {
	round int
	by    *edge
	from  *visit
	next  *visit // In the search's queue.
}

// admit adds an edge to the graph, and reports the shortest cycle that it closes.
func admit(e *edge) {
	e.to.wanted = true
	if !e.from.wanted { // It is on no cycle, and can move down without disturbing the rest.
		e.from.level = min(e.from.level, e.to.level-1)
	} else if graph.tangled || e.from.level >= e.to.level {
		switch end, harmless := search(e); {
		case end != nil:
			e.reported = true
			reportCycle(end)
		case harmless:
			graph.tangled = true
		case !graph.tangled:
			raise(e)
		}
	}
	e.from.insert(e)
}

// blocks reports whether whoever wants a's second lock can be kept out by whoever holds b's first.
func blocks(a, b *edge) bool { return !a.overtaking || !b.shared }

// search returns the last visit of a way from an edge back to its start on which
// every thread blocks the one before. If there is none, harmless tells whether there may be another way.
func search(start *edge) (end *visit, harmless bool) {
	graph.round++
	first := &start.to.visits[index(start.overtaking)]
	*first = visit{round: graph.round, by: start}
	for v, last := first, first; v != nil; v = v.next {
		if v.by.to == start.from {
			if blocks(v.by, start) {
				return v, false
			}
			harmless = true
			continue
		}
		for e := range v.by.to.all {
			next := &e.to.visits[index(e.overtaking)]
			switch {
			case e.reported || next.round == graph.round || !graph.tangled && e.to.level > start.from.level:
			case e.from.handedOver || !blocks(v.by, e):
				harmless = true
			default:
				*next = visit{round: graph.round, by: e, from: v}
				last.next, last = next, next
			}
		}
	}
	return nil, harmless
}

// raise lifts the end of an edge above its start, and so on down the graph.
func raise(start *edge) {
	graph.round++
	var first, last *visit
	lift := func(e *edge) {
		if e.reported || e.to.level > e.from.level {
			return
		}
		e.to.level = e.from.level + 1
		if v := &e.to.visits[0]; v.round != graph.round {
			*v = (visit{round: graph.round, by: e})
			if first == nil {
				first = v
			} else {
				last.next = v
			}
			last = v
		}
	}
	for lift(start); first != nil; {
		v := first
		first, v.round = v.next, 0
		for e := range v.by.to.all {
			lift(e)
		}
	}
}
