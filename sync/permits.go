package sync

import (
	"interlock/arch/seam"
	"unsafe"
)

// These are for the seam's listeners, which may not call Value. They take no
// lock, so the answer may be out of date at once.

// Permits returns the free permits of the Semaphore with the given tag.
func Permits(tag *seam.Tag) int { return max((*Semaphore)(unsafe.Pointer(tag)).value, 0) }

// SpinPermits is Permits for a SpinSemaphore.
func SpinPermits(tag *seam.Tag) int { return int((*SpinSemaphore)(unsafe.Pointer(tag)).value.Load()) }

// barrierQueue tells the explorer how many threads a Barrier still lacks, and the highest ID among those that wait.
//
//lint:ignore U1000 The explorer calls it by its link name.
//go:linkname barrierQueue
func barrierQueue(tag *seam.Tag) (lacking, highestID int) {
	b := (*Barrier)(unsafe.Pointer(tag))
	for t := range b.waiters.All {
		highestID = max(highestID, t.ID())
	}
	return b.parties - b.waiters.Len(), highestID
}
