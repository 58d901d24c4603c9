package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// A Barrier holds threads back until a given number have arrived, and then lets
// them all go. It is ready for the next round at once. Make it with NewBarrier.
type Barrier struct {
	named
	parties int // Fixed at creation.

	guard   sched.Guard // Guards the fields below.
	waiters sched.WaitQueue

	// To the race detector, rounds meet at these two addresses in turn. With only
	// one, a slow thread would seem to follow what a fast one did in the next round.
	meetings [2]byte
	round    uint8
}

// NewBarrier returns a barrier for the given number of threads.
func NewBarrier(parties int) *Barrier {
	if parties < 1 {
		seam.Misuse(seam.Barrier, nil, "made a barrier whose size is out of range", "It needs 1 thread or more.")
	}
	b := &Barrier{parties: parties}
	seam.Note(seam.Create, seam.Barrier, &b.tag)
	return b
}

// Wait sleeps until all have arrived. It returns true to the last of them only.
// Context: threads only; may sleep.
func (b *Barrier) Wait() (last bool) {
	sched.MightSleep(seam.Barrier, &b.tag, 0)
	if b.parties == 0 {
		seam.Misuse(seam.Barrier, &b.tag, "waited at the zero value of", "Make it with NewBarrier.")
	}
	b.guard.Lock()
	meeting := unsafe.Pointer(&b.meetings[b.round])
	seam.Access(seam.Publish, meeting, 1)
	last = b.waiters.Len() == b.parties-1
	if last {
		if !seam.Steered() {
			b.round ^= 1
		}
		b.waiters.WakeAll()
		b.guard.Unlock()
	} else {
		b.waiters.Sleep(&b.guard, seam.Barrier, &b.tag)
	}
	seam.Access(seam.Loaded, meeting, 1)
	seam.Note(seam.Acquired, seam.Barrier, &b.tag)
	return last
}
