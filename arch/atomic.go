package arch

import (
	"interlock/arch/seam"
	"unsafe"
)

// The instructions from which every lock is made. Each reads and writes a word
// in one indivisible step, and is also a full fence (SDM vol. 3, "Locked Atomic
// Operations"). The bodies are in atomic_amd64.s.
// Context: any.

// TestAndSet sets the lowest bit of *word, and reports whether it was set before.
func TestAndSet(word *uint32) bool {
	beforeUpdate(word)
	wasSet := lockBTS(word)
	afterUpdate(word)
	return wasSet
}

// Exchange stores value in *word, and returns what was there.
func Exchange(word *uint32, value uint32) uint32 {
	beforeUpdate(word)
	old := xchg(word, value)
	afterUpdate(word)
	return old
}

// CompareAndSwap stores value in *word if it holds expected, and reports whether it did.
func CompareAndSwap(word *uint32, expected, value uint32) bool {
	beforeUpdate(word)
	swapped := lockCMPXCHG(word, expected, value)
	afterUpdate(word)
	return swapped
}

// FetchAndAdd adds delta to *word, and returns what was there.
func FetchAndAdd(word *uint32, delta int32) uint32 {
	beforeUpdate(word)
	old := lockXADD(word, delta)
	afterUpdate(word)
	return old
}

// Fence waits until this CPU's earlier stores have reached memory. Without it,
// x86 lets a later load go first.
func Fence() {
	seam.Access(seam.Fence, nil, 0)
	mfence()
}

func beforeUpdate(word *uint32) { seam.Access(seam.Update, unsafe.Pointer(word), 4) }
func afterUpdate(word *uint32)  { seam.Access(seam.Loaded, unsafe.Pointer(word), 4) }

func lockBTS(word *uint32) bool
func xchg(word *uint32, value uint32) uint32
func lockCMPXCHG(word *uint32, expected, value uint32) bool
func lockXADD(word *uint32, delta int32) uint32
func mfence()
