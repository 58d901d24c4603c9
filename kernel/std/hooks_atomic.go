//go:build interlock && race

package std

import (
	"interlock/arch/seam"
	"sync/atomic"
	"unsafe"
)

// In watched code each operation of sync/atomic is a call, which comes here. In
// this file the compiler turns the same names into single instructions, so the
// functions do not call themselves.

func before[T any](op seam.Op, p *T) { seam.Access(op, unsafe.Pointer(p), unsafe.Sizeof(*p)) }

func after[T, R any](p *T, result R) R {
	before(seam.Loaded, p)
	return result
}

//go:linkname loadInt32 sync/atomic.LoadInt32
func loadInt32(p *int32) int32 {
	before(seam.Load, p)
	return after(p, atomic.LoadInt32(p))
}

//go:linkname storeInt32 sync/atomic.StoreInt32
func storeInt32(p *int32, v int32) {
	before(seam.AtomicStore, p)
	atomic.StoreInt32(p, v)
}

//go:linkname loadUint32 sync/atomic.LoadUint32
func loadUint32(p *uint32) uint32 {
	before(seam.Load, p)
	return after(p, atomic.LoadUint32(p))
}

//go:linkname storeUint32 sync/atomic.StoreUint32
func storeUint32(p *uint32, v uint32) {
	before(seam.AtomicStore, p)
	atomic.StoreUint32(p, v)
}

//go:linkname loadInt64 sync/atomic.LoadInt64
func loadInt64(p *int64) int64 {
	before(seam.Load, p)
	return after(p, atomic.LoadInt64(p))
}

//go:linkname storeInt64 sync/atomic.StoreInt64
func storeInt64(p *int64, v int64) {
	before(seam.AtomicStore, p)
	atomic.StoreInt64(p, v)
}

//go:linkname loadUint64 sync/atomic.LoadUint64
func loadUint64(p *uint64) uint64 {
	before(seam.Load, p)
	return after(p, atomic.LoadUint64(p))
}

//go:linkname storeUint64 sync/atomic.StoreUint64
func storeUint64(p *uint64, v uint64) {
	before(seam.AtomicStore, p)
	atomic.StoreUint64(p, v)
}

//go:linkname loadUintptr sync/atomic.LoadUintptr
func loadUintptr(p *uintptr) uintptr {
	before(seam.Load, p)
	return after(p, atomic.LoadUintptr(p))
}

//go:linkname storeUintptr sync/atomic.StoreUintptr
func storeUintptr(p *uintptr, v uintptr) {
	before(seam.AtomicStore, p)
	atomic.StoreUintptr(p, v)
}

//go:linkname loadPointer sync/atomic.LoadPointer
func loadPointer(p *unsafe.Pointer) unsafe.Pointer {
	before(seam.Load, p)
	return after(p, atomic.LoadPointer(p))
}
