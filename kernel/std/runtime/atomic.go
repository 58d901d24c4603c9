//go:build interlock

package runtime

import (
	"internal/runtime/atomic"
	"internal/runtime/sys"
	"unsafe"
)

// Package sync/atomic leaves its writes of pointers to the runtime. The
// program's pass through the operations on integers, where a checker can see
// them. The kernel's own do not.

//go:linkname storeUintptr sync/atomic.StoreUintptr
func storeUintptr(p *uintptr, v uintptr)

//go:linkname swapUintptr sync/atomic.SwapUintptr
func swapUintptr(p *uintptr, v uintptr) uintptr

//go:linkname compareAndSwapUintptr sync/atomic.CompareAndSwapUintptr
func compareAndSwapUintptr(p *uintptr, old, v uintptr) bool

//go:linkname storePointer sync/atomic.StorePointer
func storePointer(p *uintptr, v unsafe.Pointer) {
	if watched(sys.GetCallerPC()) {
		storeUintptr(p, uintptr(v))
	} else {
		atomic.Storeuintptr(p, uintptr(v))
	}
}

//go:linkname swapPointer sync/atomic.SwapPointer
func swapPointer(p *uintptr, v unsafe.Pointer) unsafe.Pointer {
	if watched(sys.GetCallerPC()) {
		return at(swapUintptr(p, uintptr(v)))
	}
	return at(atomic.Xchguintptr(p, uintptr(v)))
}

//go:linkname compareAndSwapPointer sync/atomic.CompareAndSwapPointer
func compareAndSwapPointer(p *uintptr, old, v unsafe.Pointer) bool {
	if watched(sys.GetCallerPC()) {
		return compareAndSwapUintptr(p, uintptr(old), uintptr(v))
	}
	return atomic.Casuintptr(p, uintptr(old), uintptr(v))
}
