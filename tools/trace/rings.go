package trace

import (
	"fmt"
	"slices"

	"interlock/arch/protocol"
	"interlock/tools/naming"
	"interlock/tools/story"
)

// A decoder makes one list of events out of the CPUs' rings.
type decoder struct {
	*header
	described  map[uint64]protocol.Description
	things     map[uint64]*naming.Thing // By serial number.
	variables  map[uint64]*naming.Thing // By address.
	priorities map[*naming.Thing]int    // Of threads.

	events  []story.Event
	first   []*naming.Thing // Who was running on each CPU when the events begin.
	dropped int
}

func (r *Recording) decode() (*decoder, error) {
	d := &decoder{
		header: r.header, described: map[uint64]protocol.Description{},
		things: map[uint64]*naming.Thing{}, variables: map[uint64]*naming.Thing{}, priorities: map[*naming.Thing]int{},
	}
	descriptions, err := load[protocol.Description](r, d.Things)
	if err != nil {
		return nil, err
	}
	for _, one := range descriptions {
		d.described[uint64(one.Serial)] = one
	}
	// A busy CPU's ring covers less time than a quiet one's. We keep the time that all cover.
	rings, began := make([][]protocol.RingEntry, len(d.Rings)), int64(0)
	for cpu, ring := range d.Rings {
		entries, err := load[protocol.RingEntry](r, ring.extent)
		if err != nil {
			return nil, err
		}
		if lost := ring.Count - len(entries); lost > 0 {
			oldest := ring.Count % len(entries)
			entries = slices.Concat(entries[oldest:], entries[:oldest])
			// The oldest may be half overwritten by an entry that was never finished.
			entries, d.dropped, began = entries[1:], d.dropped+lost+1, max(began, entries[1].Time)
		}
		// An entry that was never finished still has the time of the one that it replaced, or none.
		whole := int64(1)
		if ring.Count > len(entries) {
			whole = entries[0].Time
		}
		rings[cpu] = slices.DeleteFunc(entries, func(r protocol.RingEntry) bool {
			op, kind, _, _ := r.Header.Unpack()
			return r.Time < whole || op > protocol.EndAtomic || kind >= protocol.Kinds
		})
	}
	for cpu, entries := range rings {
		late := slices.IndexFunc(entries, func(r protocol.RingEntry) bool { return r.Time >= began })
		if late < 0 {
			late = len(entries)
		}
		d.dropped += late
		d.addRing(cpu, entries[late:])
	}
	slices.SortStableFunc(d.events, byTime)
	settleWrites(d.events)
	return d, nil
}

// addRing works out which thread made each of a CPU's entries.
func (d *decoder) addRing(cpu int, entries []protocol.RingEntry) {
	serial := d.Rings[cpu].Running
	if i := slices.IndexFunc(entries, func(r protocol.RingEntry) bool { return r.Header.Op() == protocol.Switch }); i >= 0 {
		serial = entries[i].After
	}
	current, interrupted, time := d.thing(serial, protocol.Thread), false, int64(0)
	handler := &naming.Thing{Kind: protocol.Thread, Name: fmt.Sprintf("CPU %d handlers", cpu), Handler: true}
	d.first, d.events = append(d.first, current), slices.Grow(d.events, len(entries))
	for i, r := range entries {
		time = max(time, r.Time) // An interrupt can come between claiming an entry and reading the clock.
		e := d.event(r)
		e.Time, e.CPU, e.Actor = time, cpu, current
		nextIs := func(op protocol.Op) bool { return i+1 < len(entries) && entries[i+1].Header.Op() == op }
		if e.Op.IsAccess() {
			// If the CPU was taken away first, the kernel may have looked before the write was made.
			e.Unsure = !e.Op.OnlyReads() && e.After == e.Before && (nextIs(protocol.InterruptEnter) || nextIs(protocol.Switch))
		} else {
			interrupted = e.Preempt >= protocol.InterruptCount
		}
		if e.Op == protocol.Switch {
			current, e.Actor = e.Thing, e.Thing
		} else if interrupted {
			e.Actor, interrupted = handler, e.Op != protocol.InterruptExit
		}
		if e.Op == protocol.InterruptExit && !nextIs(protocol.Switch) {
			e.Other = current
		}
		d.events = append(d.events, e)
	}
}

// event returns as much of an event as its entry tells alone.
func (d *decoder) event(r protocol.RingEntry) story.Event {
	op, kind, mode, number := r.Header.Unpack()
	e := story.Event{Op: op, Kind: kind, Mode: mode, Stack: returnAddresses(r.Stack[:])}
	switch {
	case op.IsAccess():
		shift, mask := 8*(r.Object%8), uint64(1)<<(8*min(number, 8))-1
		e.Kind, e.Thing, e.Value = protocol.Variable, d.variable(r, number), int(number)
		e.Before, e.After = int64(r.Value>>shift&mask), int64(r.After>>shift&mask)
	case op == protocol.Requeue:
		e.Thing, e.Other, e.Preempt = d.thing(r.Object, kind), d.thing(r.After, protocol.Thread), int(number)
	default:
		e.Thing, e.Value, e.Detail, e.Preempt = d.thing(r.Object, kind), int(r.Value), int(r.After), int(number)
	}
	return e
}

func (d *decoder) variable(access protocol.RingEntry, size uint32) *naming.Thing {
	if d.variables[access.Object] == nil {
		d.variables[access.Object] = &naming.Thing{
			Kind: protocol.Variable, Addr: access.Object, Size: int64(size), Offset: int64(access.Offset), Made: returnAddresses([]uint32{access.Site}),
		}
	}
	return d.variables[access.Object]
}

// thing returns the thread or primitive with a serial number.
func (d *decoder) thing(serial uint64, kind protocol.Kind) *naming.Thing {
	if serial == 0 || kind >= protocol.Kinds || d.things[serial] != nil {
		return d.things[serial]
	}
	known, isKnown := d.described[serial]
	t := &naming.Thing{Kind: kind, Name: string(known.Name[:min(int(known.NameLength), len(known.Name))]), Made: returnAddresses(known.Made[:])}
	switch {
	case !isKnown:
		t.Name, d.priorities[t] = fmt.Sprintf("%s #%d", kind, serial), protocol.DefaultPriority
	case kind == protocol.Thread:
		t.ID, d.priorities[t] = int64(known.ID), int(known.Priority)
	case len(t.Made) == 0 && known.Site != 0:
		t.Addr, t.Made, t.Size, t.Offset = known.Address, []uint64{uint64(known.Site)}, 1, int64(known.Offset)
	default:
		t.Addr = known.Address
	}
	d.things[serial] = t
	return t
}
