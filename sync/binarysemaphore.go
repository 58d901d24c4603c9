package sync

import "interlock/arch/seam"

// A BinarySemaphore is a Semaphore that holds one permit at most. Unlike a Mutex
// it has no owner, so a handler may signal it. The zero value has no permit.
type BinarySemaphore struct{ counting }

// counting lends a Semaphore's methods without exporting a field.
type counting = Semaphore

// NewBinarySemaphore returns a binary semaphore whose value is 0 or 1.
func NewBinarySemaphore(value int) *BinarySemaphore {
	checkCount(seam.Semaphore, value)
	if value > 1 {
		seam.Misuse(seam.Semaphore, nil, "made a binary semaphore with a count above 1", "Start it at 0 or 1, or use NewSemaphore.")
	}
	b := new(BinarySemaphore)
	b.value = value
	b.note(seam.Create, seam.Binary, value)
	return b
}

// Signal wakes the first waiter, or else sets the value to 1. A Signal at 1 is lost.
// Context: any.
func (b *BinarySemaphore) Signal() {
	b.note(seam.Release, seam.Binary, 1)
	b.guard.Lock()
	if b.sets.count > 0 {
		b.signalSets(1)
		return
	}
	if b.value < 1 {
		b.giveMany(1)
	}
	b.guard.Unlock()
}
