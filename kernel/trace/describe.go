//go:build interlock

package trace

import (
	"interlock/arch/seam"
	"interlock/kernel/checks/notes"
	"interlock/kernel/report"
	"interlock/sched"
	"sync/atomic"
	"unsafe"
)

// A thread or a primitive may be long gone when the run ends, so it is described
// when it is used. Descriptions share a table; one that has been pushed out is
// written again at the next use.
const describedThings = 1 << 12

// A description is what the host needs to name a thing.
type description struct {
	serial       uint32
	settled      uint32 // The same, or 0 if the thing is new, and may yet be given a name or an ID.
	address      uint64
	id           uint32 // Of a thread.
	made         [5]uint32
	site, offset uint32
	kind         seam.Kind
	priority     uint8
	length       uint8
	name         [77]byte
}

var (
	descriptions *[describedThings]description
	lastSerial   atomic.Uint32
)

// serialOf returns the number by which records refer to a thing, or 0 for none.
// Unlike an address, it is never used for another.
func serialOf(kind seam.Kind, tag *seam.Tag, op seam.Op) uint64 {
	if tag == nil {
		return 0
	}
	if serial := serialIfDescribed(tag); serial != 0 {
		return serial
	}
	return describe(kind, tag, op)
}

// serialIfDescribed is the usual case of serialOf, and otherwise returns 0.
func serialIfDescribed(tag *seam.Tag) uint64 {
	if tag != nil {
		if n := notes.Peek(tag); n != nil && descriptions[n.Serial%describedThings].settled == n.Serial {
			return uint64(n.Serial)
		}
	}
	return 0
}

func describe(kind seam.Kind, tag *seam.Tag, op seam.Op) uint64 {
	if kind == seam.Thread && op != seam.Spawn && notes.Peek(tag) == nil {
		return 0 // It is idle or has not been started, and its run queue may be locked: we must not allocate.
	}
	n := notes.Of(tag)
	if n.Serial == 0 {
		atomic.CompareAndSwapUint32(&n.Serial, 0, lastSerial.Add(1))
	}
	d := description{serial: n.Serial, address: uint64(uintptr(unsafe.Pointer(tag))), kind: kind}
	d.length = uint8(copy(d.name[:], tag.Name))
	made := n.Made[:]
	if kind == seam.Thread {
		t := sched.ThreadOf(tag)
		made, d.id, d.priority = t.MadeAt(), uint32(t.ID()), uint8(t.BasePriority())
	}
	if op != seam.Create && (kind != seam.Thread || d.id != 0) {
		d.settled = d.serial
	}
	for i, pc := range made {
		d.made[i] = uint32(pc)
	}
	site, offset := report.Origin(uintptr(d.address))
	d.site, d.offset = uint32(site), uint32(offset)
	descriptions[n.Serial%describedThings] = d
	return uint64(n.Serial)
}

// describeAgain catches a name that a thread has given itself.
func describeAgain(t *sched.Thread) uint64 { return describe(seam.Thread, t.Tag(), seam.Exit) }
