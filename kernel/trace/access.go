//go:build interlock

package trace

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// Most reads are of memory that never changes, or are rounds of a busy wait. They
// would crowd everything else out of the rings, so a run of equal reads is cut short.
const (
	plainRepeats = 32
	spinRepeats  = 3
)

// A sighting is the last read of an address. CPUs share them without a lock: a
// muddled one only lets a read through.
type sighting struct {
	address, word uint64
	repeats       uint64
	changes       uint64 // The ring's count, for a volatile or atomic read.
}

var (
	plainReads [1024]sighting
	busyReads  [arch.MaxCPUs][8]sighting
)

// again counts a read, and returns how many equal ones have come straight before it.
func (s *sighting) again(address, word, changes uint64) uint64 {
	if s.repeats++; s.address != address || s.word != word || s.changes != changes {
		*s = sighting{address, word, 0, changes}
	}
	return s.repeats
}

// access records a read or a write that is about to be made.
func access(op seam.Op, pointer unsafe.Pointer, size uintptr) {
	address := uint64(uintptr(pointer))
	if address < arch.PageSize || size == 0 || arch.Current().Owns(uintptr(pointer)) {
		return // The program is about to fault, or nobody else can see it.
	}
	word := wordAt(pointer)
	if op == seam.Read && plainReads[address/8%uint64(len(plainReads))].again(address, word, 0) >= plainRepeats {
		return
	}
	if op == seam.Load || op == seam.Update {
		if spins(address, word) {
			return
		}
	}
	sched.HoldCPU()
	r := &rings[arch.CPU()]
	at := r.next()
	at.whole, at.object, at.value, at.after = false, address, word, word
	at.op, at.size = op, uint32(size)
	stamp(at, true)
	at.whole = true
	if op != seam.Read && op != seam.Load {
		r.written = pointer
		if r.write = at; op != seam.Update {
			r.changes++
		}
	}
	sched.ReleaseCPU()
}

// spins reports whether a read is one more round of a busy wait, and if so records that.
func spins(address, word uint64) bool {
	cpu := arch.CPU() // If the thread moves, the next rounds are recorded as reads.
	r, s := &rings[cpu], &busyReads[cpu][address*0x9e3779b97f4a7c15>>61]
	if s.again(address, word, r.changes) < spinRepeats {
		return false
	}
	changes := r.changes
	operation(seam.Spin, seam.Nothing, 0, nil, 0, nil)
	r.changes = changes
	return true
}
