package trace

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"interlock/tools/explore"
)

// A builder follows the events of one schedule, and writes its timeline.
type builder struct {
	*author
	*timeline
	names explore.Names

	event      *event // The one being followed.
	threads    map[*thing]*thread
	byLane     []*thread
	onCPU      []*thread
	primitives map[*thing]*primitive
	cells      map[*thing]*cell
	asLocks    map[*thing]bool // Semaphores.
	buffers    bool            // Stores can wait in buffers.

	hasRace       bool
	showsRequests bool // They matter only where somebody is never served.

	clues
}

// A thread is the present state of a lane.
type thread struct {
	*lane
	index, cpu int
	state      int
	place      int // Where it was last seen, which may be after its last step.
	priority   int
	lastStep   int

	asleep    int        // The state in which it has blocked, or 0.
	waitsOn   *primitive // What it is blocked on or spins on, if that is a primitive,
	joins     *thread    // or a thread.
	waitStep  int
	woken     bool       // A wake-up has come before the block that it answers.
	retries   bool       // It waits for several semaphores, so a wake-up hands it no permit.
	signalled int        // The step of the signal that it is giving, or 0.
	signals   *primitive // What that is on. Nil if the thread is ending.
	asks      bool       // Its next step begins a request.

	maskedBy *primitive // The lock that it takes with interrupts off.
	masks    int
	open     map[spanKind]*span // Those of which it has one at most.
	stores   []store            // Its buffer, oldest first.
	lastRead map[*cell]int      // Steps, since it last used a primitive.
}

func (a *author) newBuilder(t *timeline, names explore.Names, events []event, began int64) *builder {
	b := &builder{
		author: a, timeline: t, names: names, event: &event{time: began, cpu: none},
		threads: map[*thing]*thread{}, primitives: map[*thing]*primitive{}, cells: map[*thing]*cell{},
		asLocks: semaphoresUsedAsLocks(events, t.Dropped > 0),
	}
	a.Timelines, t.Threads, t.CPUs, t.Loop = append(a.Timelines, t), []*lane{}, []track{}, none
	if dropped := humanize.Comma(int64(t.Dropped)); t.Dropped > 0 && t.Timed {
		t.Missing = dropped + " earlier events were dropped, and the last ones are kept."
	} else if t.Dropped > 0 {
		t.Missing = dropped + " steps of this long schedule are left out, so the state after a gap may be out of date."
	}
	b.add(nil, minor, "the trace begins", "")
	for _, t := range laneOrder(events) {
		b.thread(t)
	}
	return b
}

// laneOrder lists first the threads that are there from the beginning, then the others as they start, and then the handlers.
func laneOrder(events []event) []*thing {
	ranks := map[*thing]int{}
	for i, e := range events {
		if _, seen := ranks[e.actor]; !seen && e.actor != nil && e.actor.handler {
			ranks[e.actor] = (1+e.cpu)*len(events) + i
		} else if !seen && e.actor != nil {
			ranks[e.actor] = int(e.actor.ID) - math.MaxInt32
		}
		if e.op == "spawn" && e.thing != nil {
			ranks[e.thing] = i
		}
	}
	return slices.SortedFunc(maps.Keys(ranks), func(a, b *thing) int { return cmp.Or(ranks[a]-ranks[b], cmp.Compare(a.name, b.name)) })
}

// follow takes one event into account.
func (b *builder) follow(e *event) {
	b.event = e
	t := b.thread(e.actor)
	if t != nil {
		if place := b.placeOf(e.stack); place != none {
			t.place = place
		}
	}
	switch {
	case b.schedule(t):
	case t == nil:
	case e.isAccess():
		b.access(t)
	default:
		b.operate(t)
	}
}

// now is the step from which a change counts.
func (b *builder) now() int {
	if b.event.timing == withNextStep {
		return len(b.Steps)
	}
	return len(b.Steps) - 1
}

// add makes a step of the present event. Changes that follow count from it.
func (b *builder) add(t *thread, c class, verb, object string) {
	if b.event.timing != ownStep {
		return
	}
	s := step{time: b.event.time, thread: none, cpu: b.event.cpu, verb: b.word(verb), object: b.word(object), place: none, class: c}
	if t != nil {
		s.thread, s.place = t.index, t.place
	}
	if b.Steps = append(b.Steps, s); t == nil {
		return
	}
	t.lastStep = b.now()
	t.Place.set(b.now(), t.place)
	if t.asks {
		t.asks = false
		b.begin(t, requesting, "waits to be served")
	}
}

// act is add for something that a thread does itself, so it cannot be waiting.
func (b *builder) act(t *thread, c class, verb, object string) {
	b.add(t, c, verb, object)
	b.resume(t)
}

func (b *builder) resume(t *thread) {
	if t.state != running && (t.state != resting || b.Steps[len(b.Steps)-1].thread == t.index) {
		b.endWait(t)
		b.setState(t, running)
	}
}

func (b *builder) setState(t *thread, state int) {
	t.state = state
	t.State.set(b.now(), state)
}

func (b *builder) nameOf(t *thing) string {
	if t.name == "" {
		t.name = cmp.Or(b.names.Of(t.Thing), t.Kind)
	}
	return t.name
}

// thread returns the state of a thread, and gives it a lane when it is first seen.
func (b *builder) thread(of *thing) *thread {
	t := b.threads[of]
	if t != nil || of == nil {
		return t
	}
	t = &thread{
		lane: &lane{Name: b.nameOf(of), Handler: of.handler}, index: len(b.Threads), cpu: none, place: none,
		priority: of.priority, open: map[spanKind]*span{}, lastRead: map[*cell]int{},
	}
	b.threads[of], b.byLane, b.Threads = t, append(b.byLane, t), append(b.Threads, t.lane)
	if !of.handler {
		t.Priority.set(0, t.priority)
	}
	return t
}

const forEver = math.MaxInt

// addSpan starts a span in the first row that has room.
func (b *builder) addSpan(t *thread, kind spanKind, label string) *span {
	s := &span{Kind: kind, Label: b.word(label), From: b.now(), To: forEver}
	row := slices.IndexFunc(t.Rows, func(row []*span) bool { return row[len(row)-1].To <= s.From })
	if row < 0 {
		row, t.Rows = len(t.Rows), append(t.Rows, nil)
	}
	t.Rows[row] = append(t.Rows[row], s)
	return s
}

// begin and end are for the spans of which a thread has one at most.
func (b *builder) begin(t *thread, kind spanKind, label string) {
	if t.open[kind] == nil {
		t.open[kind] = b.addSpan(t, kind, label)
	}
}

func (b *builder) end(t *thread, kind spanKind) {
	if s := t.open[kind]; s != nil {
		s.To = b.now()
		delete(t.open, kind)
	}
}

// finish adds the last step. t is the thread that it is about, if any.
func (b *builder) finish(time int64, t *thread, words string) {
	b.event = &event{time: time, cpu: none}
	if t != nil {
		b.event.cpu = t.cpu
	}
	b.add(t, ending, words, "")
	for _, t := range b.byLane {
		t.Place.set(b.now(), t.place)
		for _, row := range t.Rows {
			row[len(row)-1].To = min(row[len(row)-1].To, len(b.Steps))
		}
	}
}
