package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"unsafe"
)

// An AtomicInt is a 32-bit integer, like Linux's atomic_t, on which every
// operation is one indivisible instruction. All but Load are fences too. It wraps
// round on overflow. The zero value is 0.
// Context: any.
type AtomicInt struct{ word uint32 }

// Load returns the value.
//
//go:noinline because the compiler cannot see through a call.
//go:norace because the access is reported here, and not as a plain one.
func (a *AtomicInt) Load() int32 {
	seam.Access(seam.Load, unsafe.Pointer(a), 4)
	value := a.word
	seam.Access(seam.Loaded, unsafe.Pointer(a), 4)
	return int32(value)
}

// Store sets the value.
func (a *AtomicInt) Store(value int32) { a.Exchange(value) }

// Add adds delta, and returns the new value (LOCK XADD).
func (a *AtomicInt) Add(delta int32) int32 { return int32(arch.FetchAndAdd(&a.word, delta)) + delta }

// Exchange sets the value, and returns the old one (XCHG).
func (a *AtomicInt) Exchange(value int32) int32 { return int32(arch.Exchange(&a.word, uint32(value))) }

// CompareAndSwap sets the value if it is expected, and reports whether it did (LOCK CMPXCHG).
func (a *AtomicInt) CompareAndSwap(expected, value int32) bool {
	return arch.CompareAndSwap(&a.word, uint32(expected), uint32(value))
}

// TestAndSet sets the lowest bit, and reports whether it was set before (LOCK BTS).
func (a *AtomicInt) TestAndSet() bool { return arch.TestAndSet(&a.word) }
