package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// Waiting for several objects at once, as Windows's dispatcher does. Whoever
// makes an object available takes it, there and then, for the most urgent waiter
// whose wait that completes. A thread in a semaphore's own Wait or a mutex's own
// Lock comes before these waiters, and they lend no priority.

// dispatcherGuard guards events, timers and the queue below. It is the guard of
// the mutexes too, and comes before that of a semaphore.
var dispatcherGuard = &sched.TurnstileGuard

// dispatcherQueue holds every thread that sleeps in a wait of this file.
var dispatcherQueue sched.WaitQueue

// WaitAny takes one of the objects, and returns its index: the lowest, if several
// are available. Taking is what the object's own Wait or Lock does.
// Context: threads only; may sleep.
func WaitAny(objects ...Waitable) int { return await(objects, false, sched.Forever) }

// TryWaitAny is WaitAny, but returns -1 if it would have to sleep.
// Context: any; threads only if there is a mutex.
func TryWaitAny(objects ...Waitable) int { return await(objects, false, noWait) }

// WaitAnyFor is WaitAny with a timeout, after which it returns -1.
// Context: threads only; may sleep.
func WaitAnyFor(timeout sched.Duration, objects ...Waitable) int {
	return await(objects, false, sched.Deadline(timeout))
}

// WaitAll takes all the objects in one step. Until it can, it takes none.
// Context: threads only; may sleep.
func WaitAll(objects ...Waitable) { await(objects, true, sched.Forever) }

// TryWaitAll is WaitAll if that need not sleep, and reports whether it took them.
// Context: any; threads only if there is a mutex.
func TryWaitAll(objects ...Waitable) bool { return await(objects, true, noWait) != none }

// WaitAllFor is WaitAll with a timeout, and reports whether it took them.
// Context: threads only; may sleep.
func WaitAllFor(timeout sched.Duration, objects ...Waitable) bool {
	return await(objects, true, sched.Deadline(timeout)) != none
}

const none = -1

// A waitBlock says what one thread waits for. It lies on that thread's stack.
type waitBlock struct {
	objects []Waitable
	all     bool
	taken   int // The index of the object that ended the wait, or none.
}

func await(objects []Waitable, all bool, deadline sched.Duration) int {
	w := waitBlock{objects, all || len(objects) == 1, none}
	w.check(deadline)
	w.note(seam.Attempt, deadline)
	offerCPU(deadline)

	self := sched.Current()
	dispatcherGuard.Lock()
	w.watch(+1) // First, so that a signal either is seen below or comes to dispatch.
	if !w.take(self) && !expired(deadline) {
		// Stacks never move, so it is safe to hide the address, and w need not be allocated.
		self.Sync = unsafe.Pointer(arch.At[waitBlock](uintptr(unsafe.Pointer(&w))))
		kind, tag := w.obstacle()
		dispatcherQueue.SleepUntil(dispatcherGuard, kind, tag, deadline)
		self.Sync = nil
	}
	w.watch(-1)
	dispatcherGuard.Unlock()
	w.note(seam.Acquired, deadline)
	return w.taken
}

// dispatch ends waits, the most urgent first, for as long as o is available. The
// caller holds dispatcherGuard, and has just signalled o.
func dispatch(o Waitable) {
	if dispatcherQueue.Empty() {
		return
	}
	for level := dispatcherQueue.First().Priority(); level != none; level = nextLevel(level) {
		for t := range dispatcherQueue.All {
			if t.Priority() == level && (*waitBlock)(t.Sync).take(t) {
				dispatcherQueue.Wake(t)
				if !isAvailable(o) {
					return
				}
			}
		}
	}
}

func isAvailable(o Waitable) bool {
	available := o.pin()
	o.unpin()
	return available
}

// nextLevel returns the highest priority of any waiter below the given one, or none.
func nextLevel(below int) int {
	level := none
	for t := range dispatcherQueue.All {
		if t.Priority() < below {
			level = max(level, t.Priority())
		}
	}
	return level
}

// take completes the wait on behalf of t, and reports whether it could.
func (w *waitBlock) take(t *sched.Thread) bool {
	first, available := none, 0
	for i, o := range w.objects {
		if o.pin() {
			available++
			if available == 1 {
				first = i
			}
		}
	}
	if !w.all || available == len(w.objects) {
		w.taken = first
	}
	for i := len(w.objects) - 1; i >= 0; i-- {
		if w.took(i) {
			w.objects[i].takeFor(t)
		}
		w.objects[i].unpin()
	}
	return w.taken != none
}

func (w *waitBlock) took(i int) bool { return w.taken == i || w.all && w.taken != none }

func (w *waitBlock) watch(delta int) {
	for _, o := range w.objects {
		o.pin()
		o.watch(delta)
		o.unpin()
	}
}

// obstacle returns an object without which the wait cannot end, if there is one.
func (w *waitBlock) obstacle() (seam.Kind, *seam.Tag) {
	for _, o := range w.objects {
		if w.all && !isAvailable(o) {
			return o.identity()
		}
	}
	return seam.Dispatcher, nil
}

func (w *waitBlock) note(op seam.Op, deadline sched.Duration) {
	mode := modeOf(deadline)
	if !w.all && mode == 0 {
		mode = seam.Timed // It need not wait for ever for any one of them.
	}
	for i, o := range w.objects {
		e := seam.Event{Op: op, Mode: mode | jointIf(i > 0), Value: 1}
		e.Kind, e.Tag = o.identity()
		if op == seam.Acquired {
			e.Op = outcome(w.took(i))
		}
		seam.Emit(e)
	}
}

func (w *waitBlock) check(deadline sched.Duration) {
	checkSetSize(len(w.objects))
	for i, o := range w.objects {
		if isNil(o) {
			nilObject()
		}
		kind, tag := o.identity()
		for _, earlier := range w.objects[:i] {
			if earlier == o {
				seam.Misuse(kind, tag, "gave a set that repeats", "Name each object once.")
			}
		}
		if m, ok := o.(*Mutex); ok {
			m.checkLocker(deadline)
		}
	}
}
