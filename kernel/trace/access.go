//go:build interlock

package trace

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// Most reads are of memory that never changes, or are rounds of a busy wait. To
// record them all would take long, and crowd everything else out of the rings.
// Writes are always recorded, so every variable's value stays known.
const (
	plainReads  = 64 // Of each address, unless races are being looked for.
	spinRepeats = 3  // So many equal volatile reads make a busy wait.
)

// CPUs share these tables without a lock: a muddled entry only lets a read through.
var (
	readCounts [readSlots]struct{ address, count uintptr }
	quiet      [readSlots]uintptr // Addresses that have been read often enough, inverted.
	sightings  [arch.MaxCPUs][8]sighting
)

var findsRaces bool

const readSlots = 1 << 11

// IsQuiet reports whether a plain read of an address need not be reported to the seam at all.
func IsQuiet(address unsafe.Pointer) bool {
	return quiet[uintptr(address)/8%readSlots] == ^uintptr(address)
}

func countRead(address uintptr) {
	slot := address / 8 % readSlots
	c := &readCounts[slot]
	if c.address != address {
		c.address, c.count = address, 0
	}
	c.count++
	if c.count >= plainReads && !findsRaces {
		quiet[slot] = ^address
	}
}

// access records a read or a write that is about to be made.
func access(e seam.Event) {
	op, pointer, address, size := e.Op, e.Address, uintptr(e.Address), e.Value
	if address < arch.PageSize || size == 0 {
		return // The program is about to fault, or to do nothing.
	}
	word := wordAt(pointer)
	if op == seam.Read {
		countRead(address)
	} else if (op == seam.Load || op == seam.Update) && spins(address, word) {
		return
	}
	sched.HoldCPU()
	r := myRing()
	at := push(r, uint64(address), word, word, protocol.NewHeader(op, 0, 0, uint32(size)), depth)
	if !op.OnlyReads() {
		r.written = pointer
		r.write = at
	}
	if op.OnlyReads() || op == seam.Update {
		r.reads++
	}
	sched.ReleaseCPU()
}

// A sighting is the last volatile or atomic read of an address.
type sighting struct {
	address       uintptr
	word, changes uint64
	repeats       int
}

// spins reports whether a read is one more round of a busy wait, and if so records that.
func spins(address uintptr, word uint64) bool {
	cpu := arch.CPU() // If the thread moves, its next rounds are recorded as reads.
	r, s := &rings[cpu], &sightings[cpu][address*0x9e3779b97f4a7c15>>61]
	s.repeats++
	if s.address != address || s.word != word || s.changes != r.count-r.reads {
		*s = sighting{address, word, r.count - r.reads, 0}
	}
	if s.repeats < spinRepeats {
		return false
	}
	sched.HoldCPU()
	if r := myRing(); !r.endsWithSpin(0) {
		push(r, 0, 0, 0, protocol.NewHeader(seam.Spin, seam.Nothing, 0, uint32(sched.PreemptCount()-1)), depth)
		r.reads++
	}
	sched.ReleaseCPU()
	return true
}
