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
