//go:build interlock

package lockorder

import (
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/report"
	"unsafe"
)

const edgeLimit = 40 // The most that a report shows.

// reportCycle lists the edges of a cycle in order, and ends with the new one, from which the search began.
func reportCycle(end *visit) {
	length, withInterrupts, first := 0, false, end
	end.next = nil
	for v := end; v != nil; v = v.from {
		length++
		withInterrupts = withInterrupts || v.by.to == &interrupts
		first = v
		if v.from != nil {
			v.from.next = v
		}
	}
	f := report.Begin(report.LockOrder)
	advice := "Threads that did these things at the same time would each hold what the next one wants. Take the locks in one order everywhere."
	if withInterrupts {
		f.Text("an interrupt at the wrong moment would deadlock.").Newline()
		advice = "A handler could interrupt the holder, and spin for ever on top of it. " +
			"Use LockIRQ for a lock that a handler takes, and for every lock that is taken inside that one."
	} else {
		f.Int(length).Text(" locks are taken in orders that could deadlock.").Newline()
	}
	for v, n := first.next, 1; v != nil && n < edgeLimit; v, n = v.next, n+1 {
		v.by.describe(f)
	}
	if length > edgeLimit {
		f.Text("… and ").Int(length - edgeLimit).Text(" more steps.").Newline()
	}
	first.by.describe(f)
	f.End(advice)
}

func (e *edge) describe(f report.Finding) {
	f.Holder(e.holder)
	if e.from == &interrupts {
		e.to.name(f.Text(" took "), &e.taken).Text(".").At(e.taken[:])
		return
	}
	e.from.name(f.Text(" held "), &e.held)
	if e.shared {
		f.Text(" for reading")
	}
	if e.to == &interrupts {
		f.Text(" with interrupts on.").At(e.held[:])
		return
	}
	e.to.name(f.Text(" and took "), &e.taken).Text(".").At(e.held[:]).At(e.taken[:])
}

func (c *class) name(f report.Finding, used *held.Place) report.Finding {
	switch tag := c.lock(); {
	case tag == nil:
		return f.Thing(report.Thing{Kind: c.kind, Address: uintptr(unsafe.Pointer(c)), Used: used[:]})
	case c.grouped:
		return groupName(f.Text("a ").Text(c.kind.String()).Text(" of "), tag)
	default:
		return f.Object(c.kind, tag, used[:])
	}
}

func groupName(f report.Finding, group *seam.Tag) report.Finding {
	thing := report.ThingOf(seam.Nothing, group, nil)
	thing.Kind = protocol.LockClass
	return f.Thing(thing)
}

// reportNesting reports a second hold of one lock, or of one class.
func reportNesting(first *held.Hold, kind seam.Kind, tag *seam.Tag) {
	var stack report.Stack
	here := stack.Here()
	f := report.Begin(report.LockOrder).Caller().Text(" took ").Object(kind, tag, here)
	if first.Tag == tag {
		f.Text(" for reading while it was already reading, which could deadlock.").At(first.Place[:]).At(here).
			End("A writer that came in between would wait for the first read, and the second read would wait for the writer. Lock it once.")
		return
	}
	groupName(f.Text(" while holding ").Lock(first).Text(first.Manner()).Text(", and both are of "), tag.Class).Text(".").At(first.Place[:]).At(here).
		End("Locks of one class have no order among them, so another thread could take these two the other way round. Hold one at a time, or give them different classes.")
}

func reportFull() {
	report.Begin(report.Incomplete).Text("the table of lock orders is full, so new orders go unchecked from here on.").
		End("It may grow until the heap takes half of the memory. Raise --ram, or group locks that play one part with SetClass.")
}
