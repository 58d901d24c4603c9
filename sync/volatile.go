package sync

import (
	"interlock/arch"
	"interlock/arch/seam"
	"unsafe"
)

// Volatile is a variable that threads share without a lock, as in the
// textbook's algorithms. Load and Store are plain MOVs which the compiler may
// not drop, merge or move. The processor may still let a Load pass an earlier
// Store; Go's sync/atomic forbids that, and so would hide the bugs that it
// causes. Accesses are indivisible if T fits in a word, and are never data races.
// Context: any.
type Volatile[T any] struct{ value T }

// Load returns the value.
//
//go:noinline because the compiler cannot see through a call.
//go:norace because the access is reported here, and not as a plain one.
func (v *Volatile[T]) Load() T {
	seam.Access(seam.Load, unsafe.Pointer(v), unsafe.Sizeof(v.value))
	value := v.value
	seam.Access(seam.Loaded, unsafe.Pointer(v), unsafe.Sizeof(v.value))
	return value
}

// Store sets the value.
//
//go:noinline
//go:norace
func (v *Volatile[T]) Store(value T) {
	seam.Access(seam.Store, unsafe.Pointer(v), unsafe.Sizeof(v.value))
	v.value = value
}

// Fence waits until the caller's earlier stores have reached memory, where
// every CPU can see them.
// Context: any.
func Fence() { arch.Fence() }
