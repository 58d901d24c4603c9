//go:build interlock

package machine

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/explore/sharing"
	"interlock/kernel/std/channel"
	"interlock/sync"
	"unsafe"
)

// A thread that waits in a queue and is served might just as well have arrived at that
// very moment. So a thread that would only join a queue does not move, and the states hold
// no queues, in any of their orders. What is left are real schedules, in which nobody is early.
//
// That says nothing of who is served first, so it is not done for a program that makes
// requests. There we still leave out arriving just before the holder lets go.

// DropsQueues reports whether the reduction is in force.
func (m *Machine) DropsQueues() bool {
	return m.mayDelayArrivals() && m.Features&(MakesRequests|WaitsForGood) == 0 && !m.OffersAllMoves && !m.keepsTime()
}

func (m *Machine) mayDelayArrivals() bool {
	return m.uses(protocol.DropQueues) && !seam.Deep && m.canDelay() && m.Features&SeesQueues == 0
}

// KeepQueues makes the next search one with queues. Only that can show a thread blocked while others go on for ever.
func (m *Machine) KeepQueues() { m.seenFeatures |= WaitsForGood }

func isPlainLock(k seam.Kind) bool { return k == seam.Semaphore || servesInOrder(k) }

func servesInOrder(k seam.Kind) bool {
	return k == seam.Mutex || k == seam.Monitor || k == seam.GoMutex
}

func isChannel(k seam.Kind) bool { return k == seam.Channel || k == seam.Select }

//go:linkname goMutexIsLocked sync.isLocked
func goMutexIsLocked(*seam.Tag) bool

//go:linkname waitGroupIsBusy sync.isBusy
func waitGroupIsBusy(*seam.Tag) bool

// isTaken reports whether the lock or the permit that t is about to ask for is not to be had.
func isTaken(t *thread) bool {
	switch tag := arch.At[seam.Tag](t.next.Address); t.next.Kind {
	case seam.Semaphore:
		return sync.Permits(tag) == 0
	case seam.GoMutex:
		return goMutexIsLocked(tag)
	default:
		return tag.Holder != nil && tag.Holder != t.real.Tag().Holder
	}
}

// wouldQueue reports whether t's next step would only put it to sleep, with no deadline. A monitor is left
// out: a signal puts others in its queue, and a thread that arrives late could not get ahead of them.
func (m *Machine) wouldQueue(t *thread) bool {
	if t.next.Op != seam.Attempt || t.next.Address == 0 || t.pinned() || t.inRemainder {
		return false
	}
	switch t.next.Kind {
	case seam.Semaphore, seam.Mutex, seam.GoMutex:
		return isTaken(t)
	case seam.WaitGroup:
		return m.Features&AddsDuringWait == 0 && waitGroupIsBusy(arch.At[seam.Tag](t.next.Address))
	case seam.Barrier:
		return m.waitsAtBarrier(t)
	case seam.Channel, seam.Select:
		return t.selection().WouldSleep()
	}
	return false
}

//go:linkname barrierQueue interlock/sync.barrierQueue
func barrierQueue(*seam.Tag) (lacking, highestID int)

// waitsAtBarrier keeps threads back until enough have come to open a barrier. Who is last can be
// told, and the order of the others cannot. So those go in by their numbers.
func (m *Machine) waitsAtBarrier(t *thread) bool {
	tag := arch.At[seam.Tag](t.next.Address)
	lacking, highestID := barrierQueue(tag)
	return lacking > 1 && (m.countAttempts(tag) < lacking || t.real.ID() < highestID)
}

func (t *thread) selection() *channel.Selection { return arch.At[channel.Selection](t.next.Address) }

// meetings appends the moves of a thread that would sleep on a channel. On one with no buffer, somebody
// has to be early. So t may be, if a partner follows at once. Of two that would both sleep, the receiver is early.
func (m *Machine) meetings(moves []Move, t *thread) []Move {
	for i := 0; isChannel(t.next.Kind) && i < m.slots; i++ {
		u := &m.threads[i]
		if u == t || m.isLaterTwin(i, t.slot()) || u.next.Op != seam.Attempt || !isChannel(u.next.Kind) || u.next.Address == 0 || u.interrupted || m.buffers[i].count != 0 {
			continue
		}
		if t.selection().CanReceiveFrom(u.selection()) || u.selection().CanReceiveFrom(t.selection()) && !m.wouldQueue(u) {
			moves = append(moves, Move{Actor: uint8(t.slot()), Partner: uint8(1 + i), Hidden: Any})
		}
	}
	return moves
}

// isIdle reports whether none of some moves does more than to spin, or to end the program.
// The threads that were kept back must then block after all, so that a finding can show it.
func (m *Machine) isIdle(moves []Move) bool {
	for _, v := range moves {
		if op := m.threads[v.Slot()].next.Op; v.IsDrain() || op != End && op != seam.Spin {
			return false
		}
	}
	return true
}

// canArriveLater reports whether an Attempt is for a lock whose holder is about to pass it on.
func (m *Machine) canArriveLater(o Operation) bool {
	if !m.mayDelayArrivals() || o.Address == 0 || !servesInOrder(o.Kind) {
		return false
	}
	for i := range m.threads[:m.slots] {
		if next := &m.threads[i].next; next.Address == o.Address && (next.Op == seam.Release || next.Kind == seam.Condition) {
			return true
		}
	}
	return false
}

// subjectOf returns what the reductions need to know an event by, or 0 if they must leave it alone: the
// primitive that is asked for or let go of, the monitor that a condition passes on, or the cases of a select.
func (m *Machine) subjectOf(t *thread, op seam.Op, kind seam.Kind, mode seam.Mode, tag *seam.Tag, address unsafe.Pointer, value int) uintptr {
	object := uintptr(unsafe.Pointer(tag))
	switch {
	case kind == seam.Monitor && op == seam.Acquired:
		t.monitor = object
	case kind == seam.Monitor && op == seam.Release:
		t.monitor = 0
		return object
	case kind == seam.Condition && (op == seam.Attempt || mode&seam.Overtakes != 0):
		return t.monitor
	case isChannel(kind) && op == seam.Attempt:
		return uintptr(address)
	case mode != 0:
	case kind == seam.Semaphore && (op == seam.Attempt || op == seam.Release) && value > 0,
		(kind == seam.WaitGroup || kind == seam.Barrier) && op == seam.Attempt,
		servesInOrder(kind) && op == seam.Attempt,
		servesInOrder(kind) && op == seam.Release && held.Writer(tag) == held.Own():
		return object
	}
	return 0
}

// learnFrom notices an event by which the program could tell who waits, or who holds a lock.
func (m *Machine) learnFrom(t *thread, op seam.Op, kind seam.Kind, mode seam.Mode, tag *seam.Tag) {
	switch {
	case op == seam.Inspect && kind == seam.Thread && mode&seam.Shared != 0 && t.guards == 0:
		m.seenFeatures |= SeesQueues | SeesThreads
	case op == seam.Inspect && (kind == seam.Thread || isPlainLock(kind)),
		op == seam.Attempt && mode&seam.Timed != 0 && servesInOrder(kind),
		op == seam.Attempt && mode == seam.Try && kind == seam.GoRWMutex,
		op == seam.Attempt && mode&seam.Joint != 0 && kind != seam.Monitor:
		m.seenFeatures |= SeesQueues
	case op == seam.Attempt && mode&(seam.Try|seam.Timed) != 0 && isPlainLock(kind):
		m.seenFeatures |= SeesHolders
	case op == seam.Inspect && kind == seam.WaitGroup && !waitGroupIsBusy(tag) && m.countAttempts(tag) > 0:
		m.seenFeatures |= AddsDuringWait
	}
}

// learnOfCopies notes shared words that the program reads or races on, and those that belong to
// primitives. A program that copies a primitive, or overwrites one in use, can see all of its state.
func (m *Machine) learnOfCopies(exposed, ofPrimitives sharing.Classes) {
	m.exposedWords, m.primitiveWords = m.exposedWords|exposed, m.primitiveWords|ofPrimitives
	if m.exposedWords&m.primitiveWords != 0 {
		m.seenFeatures |= SeesQueues | SeesHolders
	}
}

// countAttempts returns how many threads stand in front of an Attempt on an object.
func (m *Machine) countAttempts(tag *seam.Tag) (n int) {
	for i := range m.threads[:m.slots] {
		if next := &m.threads[i].next; next.Op == seam.Attempt && next.Address == uintptr(unsafe.Pointer(tag)) {
			n++
		}
	}
	return n
}

// seesWaiters is hook.SeesWaiters. Where CPUs are counted or time is kept, a thread may be unable to arrive later.
func seesWaiters() bool {
	m := theMachine
	return !m.uses(protocol.DropQueues) || m.countsCPUs() || m.keepsTime() || m.Features&(SeesQueues|MakesRequests) != 0
}
