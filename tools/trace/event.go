package trace

import (
	"slices"

	"interlock/tools/report"
)

// An event is what the builder is told, by either source. Ops and kinds have the
// seam's names. The explorer adds "drain", "will-read", "will-write" and "end".
type event struct {
	op, kind string
	time     int64
	cpu      int
	actor    *thing // Nil on an idle CPU. For "requeue", the thread that is moved.
	thing    *thing
	stack    []uint64
	timing   timing

	mode, value, detail, preempt int

	before, after int64 // Of an access.
	unsure        bool  // The value that a write leaves is not known.
	buffered      bool
	resumes       *thing // The thread that goes on after a switch or an interrupt.
	text          string // What it prints.
}

// A timing says whether an event may be a step of its own.
type timing int

const (
	ownStep      timing = iota
	withLastStep        // It only changes the state.
	withNextStep
)

// The seam's modes.
const (
	sharedMode = 1 << 0
	maskedMode = 1 << 3
	jointMode  = 1 << 4
	binaryMode = 1 << 5
)

const (
	defaultPriority = 31
	interruptCount  = 1 << 16 // What a handler adds to preempt_count.
)

// A thing is a thread, a primitive or a variable. Each has one of these, so they compare by address.
type thing struct {
	report.Thing
	name     string // Empty if the source's names are to be asked.
	handler  bool
	priority int // Of a thread, when it is first seen.
}

func (e *event) isAccess() bool { return e.thing != nil && e.thing.Kind == "variable" }
func (e *event) isPlain() bool  { return e.op == "read" || e.op == "write" }
func (e *event) reads() bool    { return e.op == "read" || e.op == "load" || e.op == "will-read" }

func isSemaphore(kind string) bool { return kind == "semaphore" || kind == "spinning semaphore" }

func isSpinLock(kind string) bool { return kind == "spinlock" || kind == "reader-writer spinlock" }

func isLock(kind string) bool {
	return isSpinLock(kind) || slices.Contains([]string{"mutex", "monitor", "reader-writer lock", "reader-writer mutex"}, kind)
}

// withoutPrivateAccesses drops the plain accesses to memory that threads do not share,
// or share only for reading. What a thread prepares before it starts others is read-only.
func withoutPrivateAccesses(events []event, startIsLost bool) []event {
	type use struct {
		first           *thing
		written         int // One more than the index of first's last write.
		several, shared bool
	}
	uses, spawned := map[*thing]*use{}, map[*thing]int{}
	firstSpawn := len(events)
	for i := range events {
		e := &events[i]
		if e.op == "spawn" && e.actor != nil {
			spawned[e.actor] = i
			firstSpawn = min(firstSpawn, i)
		}
		if !e.isAccess() {
			continue
		}
		u := uses[e.thing]
		if u == nil {
			u = &use{first: e.actor}
			uses[e.thing] = u
		}
		if !u.several && e.actor != u.first {
			u.several, u.shared = true, u.shared || u.written > spawned[u.first]
		}
		if !e.reads() {
			u.written = i + 1
		}
		u.shared = u.shared || !e.isPlain() || e.buffered || u.several && !e.reads()
	}
	for i := 0; !startIsLost && i < firstSpawn && firstSpawn < len(events); i++ {
		if events[i].isAccess() {
			events[i].timing = withLastStep // While there is one thread, it only gives variables their first values.
		}
	}
	return slices.DeleteFunc(events, func(e event) bool { return e.isAccess() && !uses[e.thing].shared })
}

// semaphoresUsedAsLocks finds those with one permit, which only the thread that took it gives back.
// If the start is lost, a thread's first Signal proves nothing.
func semaphoresUsedAsLocks(events []event, startIsLost bool) map[*thing]bool {
	type use struct{ semaphore, thread *thing }
	locks, refuted, holds := map[*thing]bool{}, map[*thing]bool{}, map[use]bool{}
	for i := range events {
		e := &events[i]
		if e.thing == nil || !isSemaphore(e.kind) {
			continue
		}
		u := use{e.thing, e.actor}
		held, seen := holds[u]
		switch {
		case e.detail > 1, e.op == "create" && e.value != 1, e.op == "acquired" && held, e.op == "release" && !held && (seen || !startIsLost):
			refuted[e.thing] = true
		case e.op == "acquired" || e.op == "release":
			holds[u], locks[e.thing] = e.op == "acquired", locks[e.thing] || e.op == "acquired"
		}
	}
	for semaphore := range refuted {
		delete(locks, semaphore)
	}
	return locks
}
