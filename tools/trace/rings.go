package trace

import (
	"fmt"
	"slices"

	"interlock/tools/report"
)

// A decoder makes one list of events out of the CPUs' rings.
type decoder struct {
	*header
	described map[uint64]description
	things    map[uint64]*thing // By serial number.
	variables map[uint64]*thing // By address.

	events  []event
	first   []*thing // Who was running on each CPU when the events begin.
	dropped int
}

func (r *Recording) decode() (*decoder, error) {
	d := &decoder{header: r.header, described: map[uint64]description{}, things: map[uint64]*thing{}, variables: map[uint64]*thing{}}
	descriptions, err := load[description](r, d.Things)
	if err != nil {
		return nil, err
	}
	for _, one := range descriptions {
		d.described[uint64(one.Serial)] = one
	}
	// A busy CPU's ring covers less time than a quiet one's. We keep the time that all cover.
	rings, began := make([][]record, len(d.Rings)), int64(0)
	for cpu, ring := range d.Rings {
		records, err := load[record](r, ring.extent)
		if err != nil {
			return nil, err
		}
		if lost := ring.Count - len(records); lost > 0 {
			oldest := ring.Count % len(records)
			records = slices.Concat(records[oldest:], records[:oldest])
			// The oldest may be half overwritten by a record that was never finished.
			records, d.dropped, began = records[1:], d.dropped+lost+1, max(began, records[1].Time)
		}
		// A record that was never finished still has the time of the one that it replaced, or none.
		whole := int64(1)
		if ring.Count > len(records) {
			whole = records[0].Time
		}
		rings[cpu] = slices.DeleteFunc(records, func(r record) bool { return r.Time < whole || int(r.Op) >= len(d.Ops) || int(r.Kind) >= len(d.Kinds) })
	}
	for cpu, records := range rings {
		late := slices.IndexFunc(records, func(r record) bool { return r.Time >= began })
		if late < 0 {
			late = len(records)
		}
		d.dropped += late
		d.addRing(cpu, records[late:])
	}
	slices.SortStableFunc(d.events, byTime)
	settleWrites(d.events)
	return d, nil
}

// addRing works out which thread made each of a CPU's records.
func (d *decoder) addRing(cpu int, records []record) {
	serial := d.Rings[cpu].Running
	if i := slices.IndexFunc(records, func(r record) bool { return d.Ops[r.Op] == "switch" }); i >= 0 {
		serial = records[i].After
	}
	current, interrupted, time := d.thing(serial, "thread"), false, int64(0)
	handler := &thing{Thing: report.Thing{Kind: "thread"}, name: fmt.Sprintf("CPU %d handlers", cpu), handler: true}
	d.first, d.events = append(d.first, current), slices.Grow(d.events, len(records))
	for i, r := range records {
		time = max(time, r.Time) // An interrupt can come between claiming a record and reading the clock.
		e := event{op: d.Ops[r.Op], time: time, cpu: cpu, actor: current, stack: returnAddresses(r.Stack[:])}
		next := ""
		if i+1 < len(records) {
			next = d.Ops[records[i+1].Op]
		}
		if slices.Contains([]string{"read", "write", "load", "store", "atomic-store", "update"}, e.op) {
			d.access(&e, r)
			// If the CPU was taken away first, the kernel may have looked before the write was made.
			e.unsure = !e.reads() && e.after == e.before && (next == "interrupt" || next == "switch")
		} else {
			e.kind, e.mode, e.value, e.detail, e.preempt = d.Kinds[r.Kind], int(r.Mode), int(r.Value), int(r.After), int(r.Number)
			e.thing, interrupted = d.thing(r.Object, e.kind), e.preempt >= interruptCount
		}
		switch {
		case e.op == "switch":
			current = e.thing
		case e.op == "requeue":
			e.actor, e.detail = d.thing(r.After, "thread"), 0
		case interrupted:
			e.actor, interrupted = handler, e.op != "interrupt-return"
		}
		if e.op == "switch" || e.op == "interrupt-return" && next != "switch" {
			e.resumes = current
		}
		d.events = append(d.events, e)
	}
}

func (d *decoder) access(e *event, r record) {
	if e.thing = d.variables[r.Object]; e.thing == nil {
		e.thing = &thing{Thing: report.Thing{Kind: "variable", Addr: r.Object, Size: int64(r.Number), Offset: int64(r.Offset), Made: returnAddresses([]uint32{r.Site})}}
		d.variables[r.Object] = e.thing
	}
	shift, mask := 8*(r.Object%8), uint64(1)<<(8*min(r.Number, 8))-1
	e.before, e.after = int64(r.Value>>shift&mask), int64(r.After>>shift&mask)
}

// thing returns the thread or primitive with a serial number.
func (d *decoder) thing(serial uint64, kind string) *thing {
	if serial == 0 || d.things[serial] != nil {
		return d.things[serial]
	}
	t := &thing{Thing: report.Thing{Kind: kind}, priority: defaultPriority}
	if known, ok := d.described[serial]; !ok {
		t.name = fmt.Sprintf("%s #%d", kind, serial)
	} else if t.Name, t.Made = string(known.Name[:min(int(known.Length), len(known.Name))]), returnAddresses(known.Made[:]); kind == "thread" {
		t.ID, t.priority = int64(known.ID), int(known.Priority)
	} else if t.Addr = known.Address; len(t.Made) == 0 && known.Site != 0 {
		t.Made, t.Size, t.Offset = []uint64{uint64(known.Site)}, 1, int64(known.Offset)
	}
	d.things[serial] = t
	return t
}

// kindOf returns the kind of a thing that no event mentions.
func (d *decoder) kindOf(serial uint64) string {
	return d.Kinds[min(int(d.described[serial].Kind), len(d.Kinds)-1)]
}
