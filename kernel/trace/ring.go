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
	"interlock/kernel/initrd"
	"interlock/kernel/report"
	"math/bits"
	"unsafe"
)

// mostRecords is shared among the CPUs. A small machine has fewer.
const mostRecords = 1 << 17

// A record is one event. It does not name its thread, which the Switch before it tells.
type record struct {
	// In cycles, until the ring is completed. It is set last, so a record that the
	// end of the run has cut short has an earlier time than those before it.
	time   int64
	object uint64 // An address, or the serial number of a description.

	// For an access, the aligned word before and after it. Otherwise the event's
	// Value, and its Detail or the other thread that it concerns.
	//lint:ignore U1000 push fills in value, and the host reads it.
	value, after uint64

	what what

	stack        [12]uint32 // As far as the first 0.
	site, offset uint32     // Where an accessed object was allocated, and how far into it the access lies.
}

// what holds a record's op, kind and mode in its first three bytes. Its upper half
// is the size of an access, or else the thread's preempt_count.
type what uint64

func pack(op seam.Op, kind seam.Kind, mode seam.Mode, number uint32) what {
	return what(op) | what(kind)<<8 | what(mode)<<16 | what(number)<<32
}

func (w what) op() seam.Op { return seam.Op(w) }

func isAccess(op seam.Op) bool { return op-seam.Read <= seam.Update-seam.Read }

// A ring belongs to one CPU. A handler can interrupt a thread that is adding to it.
type ring struct {
	records []record // Their number is a power of two.
	mask    uint64
	count   uint64 // Of all that it has ever been given.

	// Hooks come before the access, so the next event reads what a write has left.
	// The address also keeps the collector from freeing that memory meanwhile.
	write   *record
	written unsafe.Pointer

	looks uint64 // How many of them could not have ended a busy wait.
	_     [64]byte
}

var rings [arch.MaxCPUs]ring

var subscriptions [2]seam.Subscription

// Start sets the recorder to listen.
// Context: during boot only, after the checkers have started.
func Start() {
	free, _ := arch.Memory()
	each := min(mostRecords, free/8/unsafe.Sizeof(record{})) / uintptr(arch.CPUs())
	for cpu := range arch.CPUs() {
		rings[cpu].records = reserve[record](1 << (bits.Len(uint(each)) - 1))
		rings[cpu].mask = uint64(len(rings[cpu].records) - 1)
	}
	descriptions = (*[describedThings]description)(reserve[description](describedThings))
	findsRaces, began = initrd.Option("races") == "yes", now()
	subscriptions[0] = seam.Subscribe(listen, isRecorded)
	subscriptions[1] = seam.Subscribe(access, func(op seam.Op, _ seam.Kind) bool { return isAccess(op) })
	report.AtFinish(deliver)
}

func reserve[T any](n uintptr) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(&arch.Reserve(n * unsafe.Sizeof(element))[0])), n)
}

// myRing returns the ring of the caller's CPU.
// Context: preemption off.
func myRing() *ring { return &rings[uint(arch.CPU())%arch.MaxCPUs] }

// push adds a record to a ring, in place of the oldest, with up to depth return addresses
// from its caller's caller outwards. The body is in ring_amd64.s, like that of cycles.
// Context: preemption off, on the ring's CPU.
//
//go:noescape
func push(ring *ring, object, value, after uint64, what what, depth int) (at *record)

func cycles() int64

// A moment is read from both clocks, to turn cycles into nanoseconds.
type moment struct{ cycles, nanoseconds int64 }

var began moment

func now() moment { return moment{cycles(), arch.Nanoseconds()} }

// settle completes the record of the last write.
func (r *ring) settle() {
	if write := r.write; write != nil {
		write.after, r.write = wordAt(r.written), nil
	}
}

// wordAt reads the aligned word around an address, which cannot reach into another page.
func wordAt(address unsafe.Pointer) uint64 { return *arch.At[uint64](uintptr(address) &^ 7) }
