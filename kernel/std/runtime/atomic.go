//go:build interlock

package runtime

import (
	"unsafe"
)

// Package sync/atomic leaves its operations on pointers to the runtime. As in
// Go, they pass through its operations on integers, where a checker can see them.

//go:linkname storeUintptr sync/atomic.StoreUintptr
func storeUintptr(p *uintptr, v uintptr)

//go:linkname swapUintptr sync/atomic.SwapUintptr
func swapUintptr(p *uintptr, v uintptr) uintptr

//go:linkname compareAndSwapUintptr sync/atomic.CompareAndSwapUintptr
func compareAndSwapUintptr(p *uintptr, old, v uintptr) bool

//go:linkname storePointer sync/atomic.StorePointer
func storePointer(p *uintptr, v unsafe.Pointer) { storeUintptr(p, uintptr(v)) }

//go:linkname swapPointer sync/atomic.SwapPointer
func swapPointer(p *uintptr, v unsafe.Pointer) unsafe.Pointer { return at(swapUintptr(p, uintptr(v))) }

//go:linkname compareAndSwapPointer sync/atomic.CompareAndSwapPointer
func compareAndSwapPointer(p *uintptr, old, v unsafe.Pointer) bool {
	return compareAndSwapUintptr(p, uintptr(old), uintptr(v))
}
