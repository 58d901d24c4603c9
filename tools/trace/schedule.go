package trace

import (
	"cmp"
	"slices"

	"interlock/tools/explore"
	"interlock/tools/image"
	"interlock/tools/report"
)

// OfCounterexamples returns the picture of what the explorer has found, on the given model of a machine.
func OfCounterexamples(img *image.Image, command string, model explore.Model, found []explore.Counterexample) (*Document, error) {
	a, err := newAuthor(img, command, found[0].Kind)
	if err != nil {
		return nil, err
	}
	defer a.table.Close()
	for _, c := range found {
		a.addCounterexample(model, c)
	}
	return a.Document, nil
}

func (a *author) addCounterexample(model explore.Model, c explore.Counterexample) {
	r := &retelling{model: model, things: map[identity]*thing{}}
	s := c.Schedule
	r.begin(s.Steps)
	next := 0
	for _, step := range s.Steps {
		if step.Index > next {
			r.events = append(r.events, event{op: "gap", cpu: none, value: step.Index - next})
		}
		if s.Loop >= next && s.Loop <= step.Index {
			r.events = append(r.events, event{op: "loop"})
		}
		r.tell(step)
		next = step.Index + 1
	}
	t := &timeline{Output: s.Output, Dropped: max(s.Length-len(s.Steps), 0)}
	events := withoutPrivateAccesses(r.events, true) // The explorer, too, leaves out the start.
	b := a.newBuilder(t, c.Names, events, 0)
	b.buffers, b.showsRequests = model.Memory != "sc", s.Loop >= 0
	for i := range events {
		if b.follow(&events[i]); events[i].op == "loop" {
			t.Loop = len(t.Steps)
		}
	}
	words := string(c.Kind)
	if s.Loop >= 0 && t.Loop == none {
		t.Loop, words = len(t.Steps), "for ever"
	} else if s.Loop >= 0 {
		words = "and again"
	}
	b.finish(0, b.culprit(c.Finding, r.last), words)
	b.explain(c.Finding)
}

// culprit returns the thread that a finding has stopped in its tracks, and moves it to the finding's place.
func (b *builder) culprit(f report.Finding, suspect *thing) *thread {
	if suspect == nil || !slices.Contains([]report.Verdict{report.Panic, "misuse", "assertion"}, f.Kind) {
		return nil
	}
	t := b.thread(suspect)
	if len(f.Locations) > 0 {
		t.place = b.place(f.Locations[0])
	}
	return t
}

// A retelling makes events of the explorer's steps. The explorer counts CPUs but
// does not name them, so it also seats each thread on one.
type retelling struct {
	model  explore.Model
	things map[identity]*thing
	events []event
	last   *thing

	seats  []*thing // By CPU.
	recent []*thing // Threads, the one that moved longest ago first.
	pinned []*thing // Those that cannot be preempted.
}

type identity struct {
	kind string
	id   int64
	addr uint64
}

func (r *retelling) thing(t *report.Thing) *thing {
	if t == nil {
		return nil
	}
	key := identity{kind: t.Kind, addr: t.Addr}
	if t.Kind == "thread" {
		key = identity{kind: t.Kind, id: t.ID}
	}
	if r.things[key] == nil {
		r.things[key] = &thing{Thing: *t, priority: defaultPriority}
	}
	return r.things[key]
}

// begin brings on the threads that are there before the first step.
func (r *retelling) begin(steps []explore.Step) {
	seen := map[*thing]bool{}
	for _, step := range steps {
		if t := r.thing(&step.Thing); !seen[t] && !step.Handler {
			seen[t], r.events = true, append(r.events, event{op: "ready", actor: t, timing: withLastStep})
			if r.model.CPUs == 0 {
				r.findSeat(t, withLastStep)
			}
		}
		for _, e := range step.Events {
			if e.Op == "spawn" {
				seen[r.thing(e.Thing)] = true
			}
		}
	}
}

func (r *retelling) tell(step explore.Step) {
	actor, cpu := r.thing(&step.Thing), 0
	if step.Drain != nil {
		r.events = append(r.events, event{op: "drain", cpu: slices.Index(r.seats, actor), actor: actor, thing: r.thing(&step.Drain.Thing), after: step.Drain.Value})
		return
	}
	if r.last, actor.handler = actor, step.Handler; step.Handler {
		cpu = max(slices.IndexFunc(r.seats, func(t *thing) bool { return t != nil && t.ID == int64(step.Beneath) }), 0)
	} else {
		cpu = r.seat(actor)
	}
	if step.Timeout {
		r.events = append(r.events, event{op: "timeout", cpu: cpu, actor: actor})
	}
	for i, e := range step.Events {
		told := event{
			op: e.Op, kind: e.Kind, cpu: cpu, actor: actor, thing: r.thing(e.Thing), stack: e.Stack,
			mode: e.Mode, value: e.Value, detail: e.Detail, preempt: e.Preempt, before: e.Before, after: e.After,
		}
		told.buffered = r.model.Memory != "sc" && e.Begins && (e.Op == "write" || e.Op == "store") && e.Thing.Size <= 8
		if e.Op == "print" && !slices.ContainsFunc(step.Events[i+1:], func(e explore.Event) bool { return e.Op == "print" }) {
			told.text = step.Printed
		}
		if e.Op == "requeue" {
			told.actor = r.things[identity{kind: "thread", id: e.Moved}]
		}
		if e.Kind != "guard" {
			r.events = append(r.events, told)
			r.reseat(told)
		}
	}
}

// seat makes sure that a thread has a CPU, and returns it.
func (r *retelling) seat(t *thing) int {
	r.recent = append(slices.DeleteFunc(r.recent, func(other *thing) bool { return other == t }), t)
	return r.findSeat(t, withNextStep)
}

func (r *retelling) findSeat(t *thing, when timing) int {
	cpu := slices.Index(r.seats, t)
	if cpu >= 0 {
		return cpu
	}
	if cpu = slices.Index(r.seats, nil); cpu < 0 && len(r.seats) != cmp.Or(r.model.CPUs, -1) {
		cpu, r.seats = len(r.seats), append(r.seats, nil)
	}
	for i := 0; cpu < 0 && i < len(r.recent); i++ {
		if !slices.Contains(r.pinned, r.recent[i]) {
			cpu = slices.Index(r.seats, r.recent[i])
		}
	}
	cpu = max(cpu, 0)
	r.seats[cpu], r.events = t, append(r.events, event{op: "switch", cpu: cpu, thing: t, timing: when})
	return cpu
}

// reseat follows an event's effect on who has a CPU.
func (r *retelling) reseat(e event) {
	switch holdsCPU := e.kind == "interrupts" || e.kind == "preemption" || isSpinLock(e.kind); {
	case e.op == "acquired" && holdsCPU:
		r.pinned = append(r.pinned, e.actor)
	case e.op == "release" && holdsCPU && slices.Contains(r.pinned, e.actor):
		i := slices.Index(r.pinned, e.actor)
		r.pinned = slices.Delete(r.pinned, i, i+1)
	case (e.op == "spawn" || e.op == "wake") && r.model.CPUs == 0 && e.thing != nil:
		r.findSeat(e.thing, withLastStep)
	case (e.op == "block" || e.op == "exit") && !e.actor.handler:
		r.seats[e.cpu], r.events = nil, append(r.events, event{op: "switch", cpu: e.cpu, timing: withLastStep})
	}
}
