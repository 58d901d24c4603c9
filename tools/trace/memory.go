package trace

import (
	"fmt"
	"slices"
)

// A cell is the present state of a variable.
type cell struct {
	*variable
	thing     *thing
	lastWrite int   // A step, or 0.
	basis     int   // The read that it followed, or 0.
	accesses  []int // Every step that has used it.
}

// A store waits in a thread's buffer.
type store struct {
	cell  *cell
	value int64
	place int
	span  *span
}

func (b *builder) format(c *cell, value int64) string { return b.names.Value(c.thing.Thing, value) }

func (b *builder) setValue(c *cell, value int64) { c.Value.set(b.now(), b.word(b.format(c, value))) }

// cell returns the state of the event's variable.
func (b *builder) cell() *cell {
	e := b.event
	c := b.cells[e.thing]
	if c == nil {
		c = &cell{variable: &variable{Name: b.nameOf(e.thing)}, thing: e.thing}
		b.cells[e.thing], b.Variables = c, append(b.Variables, c.variable)
	}
	if len(c.Value.At) == 0 && e.op != "drain" && e.op != "will-read" && e.op != "will-write" {
		c.Value.set(0, b.word(b.format(c, e.before)))
	}
	return c
}

// tellsNothing reports whether a plain access is to memory that the source has no
// name for, or only repeats the thread's last read. In a race, any access may matter.
func (b *builder) tellsNothing(t *thread) bool {
	e, c := b.event, b.cells[b.event.thing]
	if b.hasRace || !e.isPlain() || e.buffered {
		return false
	}
	return !b.names.Knows(e.thing.Thing) && e.thing.Size > 8 ||
		c != nil && e.reads() && t.lastRead[c] > c.lastWrite && b.Words[max(c.Value.at(b.now()), 0)] == b.format(c, e.before)
}

// access follows a read or a write.
func (b *builder) access(t *thread) {
	e := b.event
	if b.tellsNothing(t) {
		return
	}
	c := b.cell()
	if e.timing != ownStep {
		b.setValue(c, e.after)
		return
	}
	assignment := c.Name + " = " + b.format(c, e.after)
	t.signalled = 0
	switch {
	case e.op == "will-read":
		b.act(t, reading, "is about to read", c.Name)
	case e.op == "will-write":
		b.act(t, writing, "is about to write", c.Name)
	case e.op == "drain":
		b.drain(t, c, assignment)
	case e.reads():
		b.act(t, reading, "reads", c.Name+": "+b.format(c, e.before))
		if t.lastRead[c] = b.now(); b.buffers {
			b.lookForStaleRead(t, c)
		} else {
			b.setValue(c, e.before) // The kernel or a library may have changed it unseen.
		}
	case e.buffered:
		b.act(t, writing, "buffers", assignment)
		t.stores = append(t.stores, store{c, e.after, t.place, b.addSpan(t, buffering, assignment)})
	case e.unsure:
		b.act(t, writing, "writes", c.Name)
		b.lookForLostUpdate(t, c)
	case e.op == "update":
		b.fence(t)
		b.act(t, writing, "updates", fmt.Sprintf("%s: %s → %s", c.Name, b.format(c, e.before), b.format(c, e.after)))
		b.setValue(c, e.after)
	default:
		b.fence(t)
		b.act(t, writing, "writes", assignment)
		b.lookForLostUpdate(t, c)
		b.setValue(c, e.after)
	}
	c.accesses = append(c.accesses, b.now())
}

// drain follows a store on its way from a buffer to memory. The thread itself does nothing.
func (b *builder) drain(t *thread, c *cell, assignment string) {
	asks := t.asks
	t.asks = false
	b.add(t, writing, "flushes", assignment)
	t.asks = asks
	if i := slices.IndexFunc(t.stores, func(s store) bool { return s.cell == c }); i >= 0 {
		t.stores[i].span.To, b.Steps[b.now()].place = b.now(), t.stores[i].place
		t.stores = slices.Delete(t.stores, i, i+1)
	}
	b.setValue(c, b.event.after)
}

// fence empties a thread's buffer if the event needs that. Mostly the explorer has
// drained it by then, but not where the fence is hidden inside a step.
func (b *builder) fence(t *thread) {
	e := b.event
	if len(t.stores) == 0 || e.kind == "interrupts" || e.kind == "preemption" ||
		!slices.Contains([]string{"attempt", "release", "inspect", "atomic-store", "update", "fence", "exit", "print"}, e.op) {
		return
	}
	for _, s := range t.stores {
		s.span.To = b.now()
		b.setValue(s.cell, s.value)
	}
	t.stores = nil
}
