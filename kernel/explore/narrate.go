//go:build interlock

package explore

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/console"
	"interlock/kernel/explore/machine"
	"interlock/kernel/initrd"
	"interlock/kernel/report"
	"interlock/kernel/trace"
	"interlock/sched"
	"slices"
	"unsafe"
)

// Only the first hidden accesses of a step are told, and of a long schedule only
// the first and last steps of each thread's turn.
const (
	toldSteps    = 600
	toldOfTurn   = 6
	toldAccesses = 16
)

var opNames = [...]string{
	seam.Attempt: "attempt", seam.Acquired: "acquired", seam.GaveUp: "gave-up", seam.Release: "release",
	seam.Inspect: "inspect", seam.Spin: "spin", seam.Spawn: "spawn", seam.Exit: "exit", seam.Block: "block",
	seam.Wake: "wake", seam.Yield: "yield", seam.Priority: "priority", seam.Requeue: "requeue",
	seam.InterruptEnter: "interrupt", seam.InterruptExit: "interrupt-return",
	seam.Read: "read", seam.Write: "write", seam.Load: "load", seam.Store: "store", seam.AtomicStore: "atomic-store",
	seam.Update: "update", seam.Fence: "fence", seam.Print: "print", seam.Remainder: "remainder", seam.Request: "request",
	seam.Grant: "grant", seam.EnterSection: "enter", seam.LeaveSection: "leave", seam.BeginAtomic: "atomically",
	machine.End: "end", machine.Choose: "choice",
}

// A narrator sends the events of a schedule.
type narrator struct {
	*machine.Machine
	silent   bool
	accesses int

	// A write is sent at the next event, when its value is known.
	pending bool
	event   seam.Event
	begins  bool
	before  uint64
	stack   [20]uintptr
	place   []uintptr
}

// narrate takes a finding's steps from state 0, and sends them with the finding.
// It reports false if they cannot be taken, or do not lead to it.
func (s *search) narrate(f *finding) bool {
	n := &narrator{Machine: s.Machine}
	s.Rewind()
	s.Witness, s.moved = n.hear, 0
	ending, taken, told := machine.Continues, 0, worthTelling(f.moves)
	for ; taken < len(f.moves) && ending == machine.Continues && s.allows(f.moves[taken]); taken++ {
		move := f.moves[taken]
		if f.loop >= 0 && taken >= f.loop && !move.IsDrain() {
			s.moved |= 1 << move.Actor
		}
		n.silent = !told[taken]
		ending = n.step(taken, move)
	}
	s.Witness = nil
	ok := taken == len(f.moves)
	if f.reason == failure {
		ok = ok && ending == machine.Fails
	} else {
		ok = ok && ending == machine.Continues && s.describe(f)
	}
	if ok && f.reason == race {
		n.foretell(taken, f.a, s.placeOf(f.a))
		n.foretell(taken+1, f.b, s.placeOf(f.b))
	}
	if ok {
		s.save(f)
	}
	console.Begin(protocol.ScheduleRecord).Bool("ok", ok).Int("taken", taken).Int("loop", f.loop).End()
	s.Rewind()
	return ok
}

// worthTelling chooses steps. If even the ends of turns are too many, it keeps the first and the last of them.
func worthTelling(moves []machine.Move) []bool {
	told, chosen := make([]bool, len(moves)), make([]int, 0, len(moves))
	whole := len(moves) <= initrd.Number("tell", 0)
	for i, move := range moves {
		near := moves[max(i-toldOfTurn, 0):min(i+toldOfTurn+1, len(moves))]
		if len(moves) <= toldSteps/3 || whole || len(near) <= 2*toldOfTurn || slices.ContainsFunc(near, func(v machine.Move) bool { return v.Slot() != move.Slot() }) {
			chosen = append(chosen, i)
		}
	}
	for n, i := range chosen {
		told[i] = whole || n < toldSteps/2 || n >= len(chosen)-toldSteps/2
	}
	return told
}

func (s *search) allows(move machine.Move) bool {
	s.moves, _ = s.Moves(s.moves[:0])
	move.Hidden = machine.Any
	return slices.Contains(s.moves, move)
}

func (n *narrator) step(index int, move machine.Move) machine.Ending {
	slot := move.Slot()
	if !n.silent {
		n.announce(index, move)
	}
	n.accesses = 0
	stepBegins(slot)
	ending := n.Step(move).Ending
	if n.pending { // The thread's stores are back in its buffer.
		after := peek(n.event)
		for _, store := range n.Buffered(slot) {
			if store.Address == uintptr(n.event.Address) {
				after = store.Value
			}
		}
		n.send(after)
	}
	if text := n.Output(); len(text) > 0 {
		console.Begin(protocol.PrintedRecord).String("text", unsafe.String(&text[0], len(text))).End()
	}
	return ending
}

// stepBegins is where gdb's kstep stops.
//
//go:noinline
func stepBegins(slot int) {}

func (n *narrator) announce(index int, move machine.Move) {
	slot := move.Slot()
	r := console.Begin(protocol.StepRecord).Int("index", index).Int("slot", slot).Bool("handler", n.IsHandler(slot))
	report.ThreadThing(n.Thread(slot)).Write(r)
	switch {
	case move.IsDrain():
		store := n.Buffered(slot)[move.Choice]
		r.Object("drain").Int("value", int(store.Value))
		report.Variable(store.Address, int(store.Size), nil).Write(r)
		r.EndObject()
	case n.Next(slot).Op == machine.Choose:
		r.Int("ways", int(n.Next(slot).Size)).Int("choice", int(move.Choice))
	case move.Choice != 0:
		r.Int("beneath", int(move.Choice))
	case n.Thread(slot).State() == sched.Blocked:
		r.Bool("timeout", true)
	}
	r.End()
}

// foretell sends, as a step that is never taken, the access that a thread is about to make.
func (n *narrator) foretell(index, slot int, place []uintptr) {
	next, op := n.Next(slot), "will-read"
	if next.Writes() {
		op = "will-write"
	}
	n.announce(index, machine.Move{Actor: uint8(slot)})
	r := console.Begin(protocol.EventRecord).String("op", op).Addresses("stack", place)
	report.Variable(next.Address, int(next.Size), nil).Write(r)
	r.End()
}

// hear is the machine's Witness.
func (n *narrator) hear(e seam.Event, begins bool) {
	if n.pending {
		n.send(peek(n.event))
	}
	if n.silent || opNames[e.Op] == "" || e.Kind == seam.Guard && !seam.Deep {
		return
	}
	o := machine.Operation{Op: e.Op}
	if o.IsPlain() && !begins {
		if n.accesses++; n.accesses > toldAccesses {
			return
		}
	}
	const machinery = 4 // The frames between the seam and here.
	n.event, n.begins, n.place = e, begins, arch.Callers(n.stack[:])[machinery:]
	if n.pending = o.IsAccess() && o.Writes(); o.IsAccess() {
		n.before = peek(e)
	}
	if !n.pending {
		n.send(n.before)
	}
}

func (n *narrator) send(after uint64) {
	e := n.event
	r := console.Begin(protocol.EventRecord).String("op", opNames[e.Op]).Addresses("stack", n.place)
	if n.pending = false; n.begins {
		r.Bool("begins", true)
	}
	switch {
	case machine.Operation{Op: e.Op}.IsAccess():
		report.Variable(uintptr(e.Address), e.Value, nil).Write(r)
		r.Int("before", int(n.before)).Int("after", int(after))
	case e.Op == machine.Choose:
		r.String("words", n.Chosen.Words).String("text", n.Chosen.Text).Int("value", int(n.Chosen.Number))
	case e.Kind == seam.Thread && e.Tag != nil:
		thing := report.ThreadThing(sched.ThreadOf(e.Tag))
		if e.Op == seam.Spawn {
			thing.ID = n.NextSlot() + 1
		}
		thing.Write(r)
		r.Int("pointer", int(uintptr(unsafe.Pointer(sched.ThreadOf(e.Tag)))))
	case e.Tag != nil:
		report.ThingOf(e.Kind, e.Tag, nil).Write(r)
	}
	if e.Op < seam.Read {
		r.String("kind", e.Kind.String()).Int("mode", int(e.Mode)).Int("value", e.Value).Int("preempt", sched.PreemptCount())
		if r.Int("detail", trace.Detail(e.Op, e.Kind, e.Tag)); e.Op == seam.Requeue {
			r.Int("moved", sched.ThreadOf((*seam.Tag)(e.Address)).ID())
		}
	}
	r.End()
}

// peek returns the value of an access that fits in a word.
func peek(e seam.Event) (value uint64) {
	if address := uintptr(e.Address); e.Value <= 8 && arch.Mapped(address) {
		for i, b := range arch.Bytes(address, uintptr(e.Value)) {
			value |= uint64(b) << (8 * i)
		}
	}
	return value
}
