package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"math"
)

// Broken contracts that several primitives share. Each ends the run.

// MaxObjects is the most objects that one operation can wait for or signal.
const MaxObjects = 64

func checkSetSize(n int) {
	if n < 1 || n > MaxObjects {
		seam.Misuse(seam.Nothing, nil, "gave an empty or oversized set of objects", "A set holds from 1 to 64.")
	}
}

func checkCount(kind seam.Kind, permits int) {
	if permits < 0 {
		seam.Misuse(kind, nil, "made a semaphore with a negative count", "Start it at 0 or more.")
	}
}

// checkThread keeps handlers away from a lock that records its owner: they
// would act in the name of whichever thread they had interrupted.
func checkThread(kind seam.Kind, tag *seam.Tag) {
	if sched.InInterrupt() {
		seam.Misuse(kind, tag, "used", "Only a thread can own this lock. In a handler, signal a semaphore or take a SpinLock.")
	}
}

func notHeld(kind seam.Kind, tag *seam.Tag) {
	seam.Misuse(kind, tag, "unlocked, without holding it,", "Only the thread that took a lock may release it, and only once.")
}

func alreadyHeld(kind seam.Kind, tag *seam.Tag) {
	seam.Misuse(kind, tag, "locked again, while holding it,", "It would wait for itself. Unlock first, or use a RecursiveMutex.")
}

func (s *Semaphore) checkNotNil() {
	if s == nil {
		nilSemaphore()
	}
}

//go:noinline so that its caller stays small.
func nilSemaphore() {
	seam.Misuse(seam.Semaphore, nil, "used a nil semaphore", "Make one with NewSemaphore.")
}

func (s *Semaphore) checkRoom(permits int) {
	if s.value > math.MaxInt-permits {
		overflowed(seam.Semaphore, &s.tag)
	}
}

//go:noinline so that its callers stay small.
func overflowed(kind seam.Kind, tag *seam.Tag) {
	seam.Misuse(kind, tag, "signalled, beyond the largest count,", "The count must fit in an int. Look for a Signal that no Wait matches.")
}

func nilObject() {
	seam.Misuse(seam.Nothing, nil, "put nil in a set of objects", "Make every object before waiting for it or signalling it.")
}
