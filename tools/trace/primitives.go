package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"interlock/tools/explore"
)

// A primitive is the present state of an object.
type primitive struct {
	*object
	isLock  bool // Or a semaphore that is used as one.
	permits int
	holds   []hold
	queue   []*thread // In order of arrival.
}

type hold struct {
	thread *thread
	span   *span
	handed bool // It has been handed over, and the thread has yet to notice.
}

// primitive returns the state of the event's object, or nil if it has none.
func (b *builder) primitive() *primitive {
	e := b.event
	if e.thing == nil || e.kind == "thread" {
		return nil
	}
	p := b.primitives[e.thing]
	if p == nil {
		p = &primitive{object: &object{Name: b.nameOf(e.thing), Kind: e.kind}, isLock: isLock(e.kind) || b.asLocks[e.thing]}
		b.primitives[e.thing], b.Objects = p, append(b.Objects, p.object)
		if p.permits = e.detail; isSemaphore(e.kind) && e.op == "acquired" {
			p.Value.set(0, b.word(strconv.Itoa(p.permits+e.value)))
		} else if isSemaphore(e.kind) && e.op != "create" {
			p.Value.set(0, b.word(strconv.Itoa(p.permits)))
		}
	}
	return p
}

// show writes a primitive's state down.
func (b *builder) show(p *primitive) {
	var owners []*thread
	for _, h := range p.holds {
		owners = append(owners, h.thread)
	}
	p.Owners.set(b.now(), b.word(listNames(owners)))
	p.Queue.set(b.now(), b.word(listNames(p.queue)))
	if value := p.permits; isSemaphore(p.Kind) {
		for _, t := range p.queue {
			if t.asleep != 0 && !t.retries {
				value-- // As in the textbook, and in Semaphore.Value.
			}
		}
		p.Value.set(b.now(), b.word(strconv.Itoa(value)))
	}
}

func listNames(threads []*thread) string {
	const most = 8
	var names []string
	for _, t := range threads[:min(len(threads), most)] {
		names = append(names, t.Name)
	}
	if len(threads) > most {
		names = append(names, fmt.Sprintf("and %d more", len(threads)-most))
	}
	return strings.Join(names, ", ")
}

// operate follows whatever a thread does, apart from accesses.
func (b *builder) operate(t *thread) {
	e := b.event
	if e.op != "spin" && e.op != "block" {
		b.fence(t)
	}
	switch e.op {
	case "create":
		if p := b.primitive(); p != nil && isSemaphore(p.Kind) {
			b.show(p)
		}
	case "attempt":
		b.attempt(t)
	case "acquired":
		b.acquire(t)
	case "holds": // Made up, for a lock that was taken before the trace begins.
		if p := b.primitive(); p != nil {
			b.take(p, t, p.Name, false)
			b.show(p)
		}
	case "gave-up":
		t.woken, t.retries, t.maskedBy = false, false, nil
		b.act(t, operating, "gives up on", b.objectName())
	case "release":
		b.release(t)
	case "spin":
		if t.state != spinning {
			b.add(t, waiting, "spins on", b.objectName())
			b.endWait(t)
			b.beginWait(t, spinning)
		}
	case "block":
		b.block(t)
	case "requeue":
		b.endWait(t)
		t.asleep = blocked
		b.beginWait(t, blocked)
	default:
		b.proceed(t)
	}
}

func (b *builder) attempt(t *thread) {
	e := b.event
	t.woken, t.signalled, t.retries = false, 0, e.mode&jointMode != 0 && isSemaphore(e.kind)
	if p := b.primitive(); e.mode&maskedMode != 0 {
		t.maskedBy = p
	}
}

func (b *builder) acquire(t *thread) {
	e, p := b.event, b.primitive()
	verb, _ := explore.Verbs(e.kind)
	c, name := operating, b.objectName()
	switch {
	case e.kind == "thread":
		c = minor
	case b.asLocks[e.thing]:
		verb = "takes"
	case e.kind == "the clock":
		b.resume(t)
		return
	case e.mode&sharedMode != 0:
		name += " (read)"
	}
	b.act(t, c, verb, name)
	t.woken, t.retries, t.signalled = false, false, 0
	clear(t.lastRead)
	if e.kind == "interrupts" || p != nil && p == t.maskedBy {
		t.masks++
		b.begin(t, masked, "interrupts off")
	}
	if e.kind == "preemption" || isSpinLock(e.kind) {
		b.setPreemptCount(t, e.preempt)
	}
	if p == nil {
		return
	}
	if i := p.holdOf(t); i >= 0 && p.holds[i].handed {
		p.holds[i].handed = false
	} else if p.isLock {
		b.takeBack(p, func(hold) bool { return e.mode&sharedMode == 0 })
		b.take(p, t, name, false)
	}
	p.permits = e.detail
	b.show(p)
}

func (b *builder) take(p *primitive, t *thread, label string, handed bool) {
	p.holds = append(p.holds, hold{t, b.addSpan(t, holding, label), handed})
}

func (p *primitive) holdOf(t *thread) int {
	return slices.IndexFunc(p.holds, func(h hold) bool { return h.thread == t })
}

// handOver follows a signal that gives its permit or its lock straight to a waiter.
func (b *builder) handOver(p *primitive, t *thread) {
	if p.permits = max(p.permits-1, 0); p.isLock {
		b.take(p, t, p.Name, true)
	}
}

// takeBack undoes hand-overs that turn out to have been only wake-ups, after which the waiter had to try again.
func (b *builder) takeBack(p *primitive, mistaken func(hold) bool) {
	p.holds = slices.DeleteFunc(p.holds, func(h hold) bool {
		if h.handed && mistaken(h) {
			h.span.To = b.now()
		}
		return h.span.To != forEver
	})
}

func (b *builder) release(t *thread) {
	e, p := b.event, b.primitive()
	_, verb := explore.Verbs(e.kind)
	b.act(t, operating, verb, b.objectName())
	t.signalled, t.signals = b.now(), p
	clear(t.lastRead)
	if e.kind == "interrupts" || p != nil && p == t.maskedBy {
		if t.masks = max(t.masks-1, 0); t.masks == 0 {
			b.end(t, masked)
		}
	}
	if e.kind == "preemption" || isSpinLock(e.kind) {
		b.setPreemptCount(t, e.preempt-1)
	}
	if p == nil {
		return
	}
	if p == t.maskedBy {
		t.maskedBy = nil
	}
	if len(p.holds) > 0 {
		i := max(p.holdOf(t), 0) // Go's mutexes may be unlocked by any thread.
		p.holds[i].span.To = b.now()
		p.holds = slices.Delete(p.holds, i, i+1)
	}
	if p.permits = e.detail + e.value; e.mode&binaryMode != 0 {
		p.permits = min(p.permits, 1)
	}
	b.show(p)
}

func (b *builder) setPreemptCount(t *thread, count int) {
	t.Preempt.set(b.now(), count)
	if count%interruptCount > 0 {
		b.begin(t, pinned, "preemption off")
	} else {
		b.end(t, pinned)
	}
}

// proceed follows the events that involve no primitive.
func (b *builder) proceed(t *thread) {
	switch e := b.event; e.op {
	case "exit":
		b.act(t, minor, "ends", "")
		t.signalled, t.signals = b.now(), nil
		b.setState(t, absent)
	case "yield":
		b.act(t, minor, "yields", "")
	case "fence":
		b.act(t, operating, "fences", "its stores")
	case "print":
		if e.text != "" {
			b.act(t, operating, "prints", quoteBriefly(e.text))
		}
	case "timeout":
		b.act(t, minor, "wakes,", "as its time is up")
	case "remainder":
		b.setState(t, resting)
	case "request":
		t.asks = b.showsRequests
	case "grant":
		b.act(t, operating, "is", "served")
		b.end(t, requesting)
		b.grants = append(b.grants, b.now())
	case "enter":
		b.act(t, operating, "enters", "critical section")
		b.end(t, requesting)
		b.begin(t, inside, "critical section")
		b.grants = append(b.grants, b.now())
	case "leave":
		b.act(t, operating, "leaves", "critical section")
		b.end(t, inside)
		clear(t.lastRead)
	}
}

func quoteBriefly(text string) string {
	const most = 20
	letters := []rune(strings.TrimSuffix(text, "\n"))
	if len(letters) > most {
		letters = append(letters[:most], '…')
	}
	return strconv.Quote(string(letters))
}
