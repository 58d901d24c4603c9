package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A BoundedLock is a test-and-set lock with bounded waiting (Burns, 1978). The
// thread that leaves passes it to the next waiter in cyclic order, so of n
// threads at most n-1 go first. Each thread has its own number, from 0. The rest
// of its contract is a SpinLock's.
type BoundedLock struct {
	ordered
	flag    AtomicInt
	waiting []AtomicInt
}

const maxBoundedThreads = 1 << 16

// NewBoundedLock returns a lock for the given number of threads.
func NewBoundedLock(threads int) *BoundedLock {
	if threads < 1 || threads > maxBoundedThreads {
		seam.Misuse(seam.SpinLock, nil, "made a bounded-waiting lock whose size is out of range", "It serves from 1 to 65536 threads.")
	}
	l := &BoundedLock{waiting: make([]AtomicInt, threads)}
	seam.Note(seam.Create, seam.SpinLock, &l.tag)
	return l
}

// Lock takes the lock for thread number id.
// Context: any.
func (l *BoundedLock) Lock(id int) {
	l.checkNumber(id)
	beginSpin(seam.SpinLock, &l.tag, 0)
	if l.waiting[id].TestAndSet() {
		seam.Misuse(seam.SpinLock, &l.tag, "used another waiting thread's number for", "Give each thread a number of its own.")
	}
	for l.waiting[id].Load() == 1 && l.flag.TestAndSet() {
		pause(seam.SpinLock, &l.tag, 0)
	}
	l.waiting[id].Store(0)
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

// TryLock takes the lock if it is free, and reports whether it did.
// Context: any.
func (l *BoundedLock) TryLock(id int) bool {
	l.checkNumber(id)
	beginSpin(seam.SpinLock, &l.tag, seam.Try)
	return endTrySpin(!l.flag.TestAndSet(), seam.SpinLock, &l.tag, 0)
}

// Unlock passes the lock to the first waiter after id, or frees it.
func (l *BoundedLock) Unlock(id int) {
	l.checkNumber(id)
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	n := len(l.waiting)
	next := (id + 1) % n
	for next != id && l.waiting[next].Load() == 0 {
		next = (next + 1) % n
	}
	if next != id {
		l.waiting[next].Store(0) // The flag stays up, so nobody else can get in.
	} else if l.flag.Exchange(0) == 0 {
		notHeld(seam.SpinLock, &l.tag)
	}
	sched.ReleaseCPU()
}

func (l *BoundedLock) checkNumber(id int) {
	if id < 0 || id >= len(l.waiting) {
		seam.Misuse(seam.SpinLock, &l.tag, "gave a thread number that is out of range for", "After NewBoundedLock(n), numbers run from 0 to n-1.")
	}
}
