//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/math"
	"internal/runtime/sys"
	"unsafe"
)

// maxAlloc is the size beyond which Go panics, rather than running out of memory.
const maxAlloc = 1 << 48

// zerobase is the address of every object of no size.
var zerobase uintptr

// zeroVal is the zero value of any small type.
//
//go:linkname zeroVal
var zeroVal [abi.ZeroValSize]byte

func newobject(t *abi.Type) unsafe.Pointer {
	return allocate(t.Size_, t.Pointers(), sys.GetCallerPC())
}

func mallocgc(size uintptr, t *abi.Type, _ bool) unsafe.Pointer {
	return allocate(size, t != nil && t.Pointers(), sys.GetCallerPC())
}

func newarray(t *abi.Type, n int) unsafe.Pointer {
	size, ok := arraySize(t, n)
	if !ok {
		panicPlain("runtime: allocation size out of range")
	}
	return allocate(size, t.Pointers(), sys.GetCallerPC())
}

// arraySize returns the size of n elements, and whether Go allows such an array.
func arraySize(t *abi.Type, n int) (uintptr, bool) {
	size, overflow := math.MulUintptr(t.Size_, uintptr(n))
	return size, n >= 0 && !overflow && size <= maxAlloc
}

// These two are in memory_amd64.s.

//go:linkname memmove
//go:noescape
func memmove(to, from unsafe.Pointer, n uintptr)

//go:noescape
func zero(p unsafe.Pointer, n uintptr)

// The compiler calls these for clear.

//go:linkname memclrNoHeapPointers
//go:nosplit
func memclrNoHeapPointers(p unsafe.Pointer, n uintptr) {
	watchWrite(sys.GetCallerPC(), p, n)
	zero(p, n)
}

func memclrHasPointers(p unsafe.Pointer, n uintptr) { clearBytes(sys.GetCallerPC(), p, n) }

func clearBytes(caller uintptr, p unsafe.Pointer, n uintptr) {
	watchWrite(caller, p, n)
	zero(p, n)
}

// Without write barriers, memory with pointers is like any other.

func typedmemclr(t *abi.Type, p unsafe.Pointer)         { zero(p, t.Size_) }
func typedmemmove(t *abi.Type, to, from unsafe.Pointer) { memmove(to, from, t.Size_) }
