//go:build interlock && race

package std

import (
	"interlock/arch/seam"
	"sync/atomic"
	_ "unsafe" // For go:linkname.
)

// The read-modify-write operations of sync/atomic. See hooks_atomic.go.

//go:linkname swapInt32 sync/atomic.SwapInt32
func swapInt32(p *int32, v int32) int32 {
	before(seam.Update, p)
	return after(p, atomic.SwapInt32(p, v))
}

//go:linkname addInt32 sync/atomic.AddInt32
func addInt32(p *int32, v int32) int32 {
	before(seam.Update, p)
	return after(p, atomic.AddInt32(p, v))
}

//go:linkname andInt32 sync/atomic.AndInt32
func andInt32(p *int32, v int32) int32 {
	before(seam.Update, p)
	return after(p, atomic.AndInt32(p, v))
}

//go:linkname orInt32 sync/atomic.OrInt32
func orInt32(p *int32, v int32) int32 {
	before(seam.Update, p)
	return after(p, atomic.OrInt32(p, v))
}

//go:linkname compareAndSwapInt32 sync/atomic.CompareAndSwapInt32
func compareAndSwapInt32(p *int32, old, v int32) bool {
	before(seam.Update, p)
	return after(p, atomic.CompareAndSwapInt32(p, old, v))
}

//go:linkname swapUint32 sync/atomic.SwapUint32
func swapUint32(p *uint32, v uint32) uint32 {
	before(seam.Update, p)
	return after(p, atomic.SwapUint32(p, v))
}

//go:linkname addUint32 sync/atomic.AddUint32
func addUint32(p *uint32, v uint32) uint32 {
	before(seam.Update, p)
	return after(p, atomic.AddUint32(p, v))
}

//go:linkname andUint32 sync/atomic.AndUint32
func andUint32(p *uint32, v uint32) uint32 {
	before(seam.Update, p)
	return after(p, atomic.AndUint32(p, v))
}

//go:linkname orUint32 sync/atomic.OrUint32
func orUint32(p *uint32, v uint32) uint32 {
	before(seam.Update, p)
	return after(p, atomic.OrUint32(p, v))
}

//go:linkname compareAndSwapUint32 sync/atomic.CompareAndSwapUint32
func compareAndSwapUint32(p *uint32, old, v uint32) bool {
	before(seam.Update, p)
	return after(p, atomic.CompareAndSwapUint32(p, old, v))
}

//go:linkname swapInt64 sync/atomic.SwapInt64
func swapInt64(p *int64, v int64) int64 {
	before(seam.Update, p)
	return after(p, atomic.SwapInt64(p, v))
}

//go:linkname addInt64 sync/atomic.AddInt64
func addInt64(p *int64, v int64) int64 {
	before(seam.Update, p)
	return after(p, atomic.AddInt64(p, v))
}

//go:linkname andInt64 sync/atomic.AndInt64
func andInt64(p *int64, v int64) int64 {
	before(seam.Update, p)
	return after(p, atomic.AndInt64(p, v))
}

//go:linkname orInt64 sync/atomic.OrInt64
func orInt64(p *int64, v int64) int64 {
	before(seam.Update, p)
	return after(p, atomic.OrInt64(p, v))
}

//go:linkname compareAndSwapInt64 sync/atomic.CompareAndSwapInt64
func compareAndSwapInt64(p *int64, old, v int64) bool {
	before(seam.Update, p)
	return after(p, atomic.CompareAndSwapInt64(p, old, v))
}

//go:linkname swapUint64 sync/atomic.SwapUint64
func swapUint64(p *uint64, v uint64) uint64 {
	before(seam.Update, p)
	return after(p, atomic.SwapUint64(p, v))
}

//go:linkname addUint64 sync/atomic.AddUint64
func addUint64(p *uint64, v uint64) uint64 {
	before(seam.Update, p)
	return after(p, atomic.AddUint64(p, v))
}

//go:linkname andUint64 sync/atomic.AndUint64
func andUint64(p *uint64, v uint64) uint64 {
	before(seam.Update, p)
	return after(p, atomic.AndUint64(p, v))
}

//go:linkname orUint64 sync/atomic.OrUint64
func orUint64(p *uint64, v uint64) uint64 {
	before(seam.Update, p)
	return after(p, atomic.OrUint64(p, v))
}

//go:linkname compareAndSwapUint64 sync/atomic.CompareAndSwapUint64
func compareAndSwapUint64(p *uint64, old, v uint64) bool {
	before(seam.Update, p)
	return after(p, atomic.CompareAndSwapUint64(p, old, v))
}

//go:linkname swapUintptr sync/atomic.SwapUintptr
func swapUintptr(p *uintptr, v uintptr) uintptr {
	before(seam.Update, p)
	return after(p, atomic.SwapUintptr(p, v))
}

//go:linkname addUintptr sync/atomic.AddUintptr
func addUintptr(p *uintptr, v uintptr) uintptr {
	before(seam.Update, p)
	return after(p, atomic.AddUintptr(p, v))
}

//go:linkname andUintptr sync/atomic.AndUintptr
func andUintptr(p *uintptr, v uintptr) uintptr {
	before(seam.Update, p)
	return after(p, atomic.AndUintptr(p, v))
}

//go:linkname orUintptr sync/atomic.OrUintptr
func orUintptr(p *uintptr, v uintptr) uintptr {
	before(seam.Update, p)
	return after(p, atomic.OrUintptr(p, v))
}

//go:linkname compareAndSwapUintptr sync/atomic.CompareAndSwapUintptr
func compareAndSwapUintptr(p *uintptr, old, v uintptr) bool {
	before(seam.Update, p)
	return after(p, atomic.CompareAndSwapUintptr(p, old, v))
}
