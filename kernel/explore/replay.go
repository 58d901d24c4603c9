//go:build interlock

package explore

import (
	"interlock/arch/protocol"
	"interlock/kernel/console"
	"interlock/kernel/explore/graph"
	"interlock/kernel/explore/machine"
	"interlock/kernel/initrd"
	"interlock/kernel/report"
	"slices"
)

// A savedSchedule is a replay file, which the host has checked. docs/protocol.md gives its layout.
type savedSchedule struct {
	kind          report.Kind
	features      machine.Features
	loop          int // The step with which the part that repeats begins, or -1.
	about, others []int

	// In version 2, threads are numbered as here, and order lists indices into steps.
	threads []birth
	steps   []savedStep
	order   []int32

	moves []machine.Move // Version 1 has these instead, and calls threads by their slots.
}

func (c *savedSchedule) lapLength() int {
	if c.loop < 0 {
		return 0
	}
	return len(c.order) - c.loop
}

// step returns step i. After the last comes the part that repeats, again and again.
func (c *savedSchedule) step(i int) *savedStep {
	if i >= len(c.order) {
		i = c.loop + (i-c.loop)%c.lapLength()
	}
	return &c.steps[c.order[i]]
}

// replay shows the finding that a saved schedule leads to, or else says how far it got.
func (s *search) replay(file []byte) {
	c := readSchedule(file)
	f, r, reached := &finding{}, route{}, 0
	attempt := func() bool { return s.tryMoves(c, f, &r) }
	if len(c.threads) > 0 {
		w := newFollower(s, c)
		attempt = func() bool { return w.tryAll(f, &r, &reached) }
	}
	// The search may have seen features used on other schedules. If they no longer fit, this one's own must do.
	for _, s.Features = range [...]machine.Features{c.features, 0} {
		ok := attempt()
		for s.UsesNewFeatures() {
			s.Learn()
			ok = attempt()
		}
		if ok {
			s.narrateRoute(f, r)
			return
		}
	}
	s.Rewind()
	console.Begin(protocol.ScheduleRecord).Bool("ok", false).Int("taken", reached).End()
}

// narrateRoute narrates a route, with one round of the part that repeats.
func (s *search) narrateRoute(f *finding, r route) {
	f.moves, f.loop = r.moves, -1
	if len(r.laps) > 0 {
		f.loop = r.laps[0]
	}
	if len(r.laps) > 1 {
		f.moves = r.moves[:r.laps[1]]
	}
	s.steps, s.Guide = len(f.moves), r.guide()
	s.narrate(f)
	s.Guide = nil
}

// tryMoves takes the numbers of a version 1 file as they are.
func (s *search) tryMoves(c *savedSchedule, f *finding, r *route) bool {
	*f, *r = finding{a: c.about[0], b: c.about[1]}, route{moves: c.moves}
	for _, slot := range c.others {
		f.others |= 1 << slot
	}
	if c.loop >= 0 {
		r.laps = []int{c.loop}
	}
	return s.confirm(f, c.kind, *r)
}

// What a loop does in its first round, such as to make a buffer for a print, can keep that round from ending as it began.
const mostRounds = 3

func newFollower(s *search, c *savedSchedule) *follower {
	return &follower{
		search: s, file: c, lines: lineFinder{table: initrd.File("lines")}, family: family{births: c.threads, known: len(c.threads)},
		tracks: make([]track, 2*len(c.threads)+2), next: make([]int32, len(c.order)+(mostRounds-1)*c.lapLength()),
		route: route{moves: make([]machine.Move, 0, len(c.order)), stops: make([]int, 0, len(c.order))},
	}
}

// tryAll follows the file to the letter, and then more freely. It raises reached to the most steps that went as saved.
func (w *follower) tryAll(f *finding, r *route, reached *int) bool {
	for _, w.lenient = range [...]bool{false, true} {
		for w.rounds = 1; w.rounds == 1 || w.rounds <= mostRounds && w.file.lapLength() > 0; w.rounds++ {
			followed := w.follow()
			*reached = max(*reached, min(w.strays, w.first, len(w.file.order)))
			if !followed {
				break
			}
			*f, *r = w.subjects(), w.route
			if w.confirm(f, w.file.kind, *r) {
				return true
			}
		}
	}
	return false
}

// subjects returns a finding about the threads that the file names, in the slots that they have now.
func (w *follower) subjects() (f finding) {
	f.a, _ = w.family.slotOf(w.file.about[0])
	f.b, _ = w.family.slotOf(w.file.about[1])
	for _, member := range w.file.others {
		if slot, ok := w.family.slotOf(member); ok {
			f.others |= 1 << slot
		}
	}
	return f
}

// A fieldReader reads fields that are each ended by a NUL.
type fieldReader struct{ rest []byte }

func (r *fieldReader) bytes() (field []byte) {
	end := slices.Index(r.rest, 0)
	field, r.rest = r.rest[:end], r.rest[end+1:]
	return field
}

func (r *fieldReader) text() string { return string(r.bytes()) }

func (r *fieldReader) flag() bool { return r.bytes()[0] == 't' }

// number reads a decimal number. The only negative one is -1.
func (r *fieldReader) number() (n int) {
	for _, digit := range r.bytes() {
		if digit == '-' {
			return -1
		}
		n = 10*n + int(digit-'0')
	}
	return n
}

// readList reads a count, and then that many items.
func readList[T any](r *fieldReader, item func() T) []T {
	list := make([]T, r.number())
	for i := range list {
		list[i] = item()
	}
	return list
}

func readSchedule(file []byte) *savedSchedule {
	r := &fieldReader{file}
	return &savedSchedule{
		kind: report.Kind(r.text()), features: machine.Features(r.number()), loop: r.number(),
		about: readList(r, r.number), others: readList(r, r.number),
		threads: readList(r, func() birth { return birth{parent: r.number(), nth: r.number(), handler: r.flag()} }),
		steps: readList(r, func() savedStep {
			return savedStep{
				thread: r.number(), drain: r.flag(), timeout: r.flag(), way: r.number(), interrupts: r.number(),
				until: landmark{op: r.text(), kind: r.text(), line: uint32(r.number())}, nth: r.number(),
			}
		}),
		order: readList(r, func() int32 { return int32(r.number()) }),
		moves: readList(r, func() machine.Move {
			move := machine.MoveOf(graph.Edge{Actor: uint8(r.number()), Choice: uint8(r.number())})
			move.Hidden = int32(r.number())
			return move
		}),
	}
}
