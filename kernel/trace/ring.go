//go:build interlock

// Package trace records what the seam reports, for `interlock run --trace`.
//
// Each CPU has a ring that keeps its last events. Nothing here takes a lock, so
// recording works in any context and the rings are sound after any crash. The
// host copies them out of memory at the end (docs/protocol.md).
package trace

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/initrd"
	"interlock/kernel/report"
	"math/bits"
	"unsafe"
)

// mostEntries is shared among the CPUs. A small machine has fewer.
const mostEntries = 1 << 17

// An entry is a protocol.RingEntry under a name of this package, so that ring_amd64.s is told its offsets.
type entry protocol.RingEntry

// A ring belongs to one CPU. A handler can interrupt a thread that is adding to it.
type ring struct {
	entries []entry // Their number is a power of two.
	mask    uint64
	count   uint64 // Of all that it has ever been given.

	// Hooks come before the access, so the next event reads what a write has left.
	// The address also keeps the collector from freeing that memory meanwhile.
	write   *entry
	written unsafe.Pointer

	reads uint64 // How many of them could not have ended a busy wait: reads, updates and spins.
	_     [64]byte
}

var rings [arch.MaxCPUs]ring

var subscriptions [2]seam.Subscription

// Start sets the recorder to listen.
// Context: during boot only, after the checkers have started.
func Start() {
	free, _ := arch.Memory()
	each := min(mostEntries, free/8/unsafe.Sizeof(entry{})) / uintptr(arch.CPUs())
	for cpu := range arch.CPUs() {
		rings[cpu].entries = reserve[entry](1 << (bits.Len(uint(each)) - 1))
		rings[cpu].mask = uint64(len(rings[cpu].entries) - 1)
	}
	descriptions = (*[describedThings]protocol.Description)(reserve[protocol.Description](describedThings))
	findsRaces, began = initrd.Option("races") == "yes", now()
	subscriptions[0] = seam.Subscribe(listen, isRecorded)
	subscriptions[1] = seam.Subscribe(access, func(op seam.Op, _ seam.Kind) bool { return op.IsAccess() })
	report.AtFinish(deliver)
}

func reserve[T any](n uintptr) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(&arch.Reserve(n * unsafe.Sizeof(element))[0])), n)
}

// myRing returns the ring of the caller's CPU.
// Context: preemption off.
func myRing() *ring { return &rings[uint(arch.CPU())%arch.MaxCPUs] }

// push adds an entry to a ring, in place of the oldest, with up to depth return addresses
// from its caller's caller outwards. The body is in ring_amd64.s, like that of cycles.
// Context: preemption off, on the ring's CPU.
//
//go:noescape
func push(ring *ring, object, value, after uint64, header protocol.Header, depth int) (at *entry)

func cycles() int64

// A moment is read from both clocks, to turn cycles into nanoseconds.
type moment struct{ cycles, nanoseconds int64 }

var began moment

func now() moment { return moment{cycles(), arch.Nanoseconds()} }

// settle completes the entry of the last write.
func (r *ring) settle() {
	if write := r.write; write != nil {
		write.After, r.write = wordAt(r.written), nil
	}
}

// wordAt reads the aligned word around an address, which cannot reach into another page.
func wordAt(address unsafe.Pointer) uint64 { return *arch.At[uint64](uintptr(address) &^ 7) }
