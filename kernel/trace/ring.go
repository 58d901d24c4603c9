//go:build interlock

// Package trace records what the seam reports, for `interlock run --trace`.
//
// Each CPU has a ring that keeps its last events. Nothing here takes a lock, so
// recording works in any context and the rings are sound after any crash. The
// host copies them out of memory at the end (docs/protocol.md).
package trace

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/report"
	"math/bits"
	"sync/atomic"
	"unsafe"
)

// mostRecords is shared among the CPUs. A small machine has fewer.
const mostRecords = 1 << 17

// A record is one event. It does not name its thread, which the Switch before it tells.
type record struct {
	time   int64  // In cycles, until the ring is completed.
	object uint64 // An address, or the serial number of a description.

	// For an access, the aligned word before and after it. Otherwise the event's
	// Value, and its Detail or the other thread that it concerns.
	value, after uint64

	stack        [7]uint32
	preemptCount int32
	site, offset uint32 // Where an accessed object was allocated, and how far into it the access lies.
	size         uint32 // Of an access.
	op           seam.Op
	kind         seam.Kind
	mode         seam.Mode
	whole        bool // It is not set in a record that the end of the run has cut short.
}

// A ring belongs to one CPU. A handler can interrupt a thread that is adding to it.
type ring struct {
	records []record // Their number is a power of two.
	count   atomic.Uint64

	// Hooks come before the access, so the next event reads what a write has left.
	// The address also keeps the collector from freeing that memory meanwhile.
	write   *record
	written unsafe.Pointer

	changes uint64 // Counts the events that could end a busy wait.
	_       [72]byte
}

var rings [arch.MaxCPUs]ring

// Start puts the recorder in front of the seam's listener.
// Context: during boot only.
func Start() {
	free, _ := arch.Memory()
	each := min(mostRecords, free/8/unsafe.Sizeof(record{})) / uintptr(arch.CPUs())
	for cpu := range arch.CPUs() {
		rings[cpu].records = reserve[record](1 << (bits.Len(uint(each)) - 1))
	}
	descriptions = (*[describedThings]description)(reserve[description](describedThings))
	began, checkers, seam.Listener = now(), seam.Listener, listen
	report.AtFinish(deliver)
}

func reserve[T any](n uintptr) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(&arch.Reserve(n * unsafe.Sizeof(element))[0])), n)
}

// next claims a record, in place of the oldest. The caller fills it, and sets whole last.
// Context: preemption off.
func (r *ring) next() *record {
	r.settle()
	return &r.records[(r.count.Add(1)-1)&uint64(len(r.records)-1)]
}

// stamp sets a record's time and, if it is placed, its stack. The body is in stamp_amd64.s.
//
//go:noescape
func stamp(at *record, placed bool)

// A moment is read from both clocks, to turn cycles into nanoseconds.
type moment struct{ cycles, nanoseconds int64 }

var began moment

func now() moment {
	var at record
	stamp(&at, false)
	return moment{at.time, arch.Nanoseconds()}
}

// settle completes the record of the last write.
func (r *ring) settle() {
	if write := r.write; write != nil {
		write.after, r.write = wordAt(r.written), nil
	}
}

// wordAt reads the aligned word around an address, which cannot reach into another page.
func wordAt(address unsafe.Pointer) uint64 { return *arch.At[uint64](uintptr(address) &^ 7) }
