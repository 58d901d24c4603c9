package trace

import (
	"cmp"
	"fmt"
	"slices"
)

// schedule follows the scheduler's events, and reports whether this was one.
func (b *builder) schedule(t *thread) bool {
	e := b.event
	switch e.op {
	case "switch":
		b.switchTo(b.thread(e.thing))
	case "spawn":
		b.spawn(t, b.thread(e.thing))
	case "wake":
		b.wake(t, b.thread(e.thing))
	case "priority":
		b.prioritise(b.thread(e.thing))
	case "ready": // Made up, for a thread whose start is not in the trace.
		b.setState(t, ready)
	case "gap":
		b.add(nil, ending, fmt.Sprintf("%d steps left out", e.value), "")
	case "interrupt":
		b.act(t, interrupting, "takes", interruptName(e.value))
		t.Preempt.set(b.now(), e.preempt)
	case "interrupt-return":
		if b.Steps[t.lastStep].class != interrupting {
			b.add(t, minor, "returns", "")
		}
		t.state = absent
		t.State.set(t.lastStep, absent)
	default:
		return false
	}
	return true
}

func interruptName(vector int) string {
	const firstIRQ, timer, kick = 32, 56, 57
	switch {
	case vector == timer:
		return "a timer interrupt"
	case vector == kick:
		return "an interrupt from another CPU"
	case vector >= firstIRQ && vector < timer:
		return fmt.Sprintf("IRQ %d", vector-firstIRQ)
	}
	return "an interrupt"
}

// switchTo gives the event's CPU to a thread, or to none.
func (b *builder) switchTo(next *thread) {
	cpu := b.event.cpu
	for len(b.onCPU) <= cpu {
		b.onCPU, b.CPUs = append(b.onCPU, nil), append(b.CPUs, track{})
	}
	previous, index := b.onCPU[cpu], none
	if next != nil {
		b.add(next, minor, "gets", fmt.Sprint("CPU ", cpu))
		next.cpu, index = cpu, next.index
		next.CPU.set(b.now(), cpu)
		if next.state == ready || next.state == absent {
			b.setState(next, running)
		}
	}
	if previous != nil && previous != next && previous.cpu == cpu {
		if previous.cpu = none; previous.state == running || previous.state == spinning {
			b.endWait(previous)
			b.setState(previous, ready)
		}
		previous.CPU.set(b.now(), none)
	}
	b.onCPU[cpu] = next
	if b.CPUs[cpu].set(b.now(), index); next != nil {
		b.lookForInversion(next)
	}
}

func (b *builder) spawn(parent, child *thread) {
	if child == nil {
		return
	}
	if parent != nil {
		b.act(parent, minor, "starts", child.Name)
		b.Arrows = append(b.Arrows, arrow{b.now(), child.index, true})
	}
	child.priority = b.event.detail
	child.Priority.set(0, child.priority)
	b.ranked = b.ranked || child.priority != defaultPriority
	b.setState(child, ready)
}

// block follows a thread that is about to give up its CPU.
func (b *builder) block(t *thread) {
	e, state := b.event, blocked
	t.signalled = 0
	if t.woken {
		t.woken = false
		return
	}
	b.endWait(t)
	if p := b.primitive(); p != nil {
		b.takeBack(p, func(h hold) bool { return h.thread == t })
	}
	switch e.kind {
	case "the clock":
		state = sleeping
		b.add(t, minor, "sleeps", "")
	case "thread":
		state, t.joins = joining, b.thread(e.thing)
		b.add(t, minor, "waits for", b.objectName()+" to end")
	default:
		b.add(t, waiting, "waits for", b.objectName())
	}
	t.asleep = state
	b.beginWait(t, state)
}

// beginWait puts a thread in the queue of the event's object.
func (b *builder) beginWait(t *thread, state int) {
	t.waitStep = b.now()
	t.WaitsFor.set(b.now(), b.word(b.objectName()))
	b.setState(t, state)
	if t.waitsOn = b.primitive(); t.waitsOn != nil {
		t.waitsOn.queue = append(t.waitsOn.queue, t)
		b.show(t.waitsOn)
	}
}

func (b *builder) endWait(t *thread) {
	if p := t.waitsOn; p != nil {
		p.queue = slices.DeleteFunc(p.queue, func(other *thread) bool { return other == t })
		b.show(p)
	}
	t.waitsOn, t.joins, t.asleep = nil, nil, 0
	t.WaitsFor.set(b.now(), 0)
}

func (b *builder) wake(waker, t *thread) {
	if t == nil || waker == nil {
		return
	}
	from := waker.signalled
	answers := from != 0 && (t.asleep == 0 || t.waitsOn == waker.signals && (t.waitsOn != nil || t.joins == waker))
	if !answers {
		c := operating
		if t.asleep == sleeping || t.asleep == 0 {
			c = minor
		}
		b.add(waker, c, "wakes", t.Name)
		from = b.now()
	}
	b.Arrows = append(b.Arrows, arrow{Step: from, Thread: t.index})
	if t.asleep == 0 {
		t.woken = t.cpu != none
		return
	}
	if p := t.waitsOn; p != nil && !t.retries && answers {
		b.handOver(p, t)
	}
	b.endWait(t)
	if t.cpu == none {
		b.setState(t, ready)
	} else {
		b.setState(t, running)
	}
}

func (b *builder) prioritise(t *thread) {
	if t == nil {
		return
	}
	e, was := b.event, t.priority
	t.priority, b.ranked = e.value, true
	if t.state == absent { // It has not been started.
		return
	}
	inherits := e.value > e.detail
	verb := "gets"
	if inherits {
		verb = "inherits"
	} else if t.open[inheriting] != nil {
		verb = "is back at"
	}
	b.add(t, operating, verb, fmt.Sprint("priority ", e.value))
	t.Priority.set(b.now(), e.value)
	b.noteLoan(t, was, inherits)
	if b.end(t, inheriting); inherits {
		b.begin(t, inheriting, fmt.Sprintf("priority %d, inherited", e.value))
	}
}

// objectName returns the name of what the event is about.
func (b *builder) objectName() string {
	if e := b.event; e.thing != nil {
		return b.nameOf(e.thing)
	} else if e.kind == "nothing" {
		return "a variable"
	}
	return cmp.Or(b.event.kind, "something")
}
