//go:build interlock

package trace

import (
	"interlock/arch/protocol"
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

var (
	descriptions *[describedThings]protocol.Description
	lastSerial   atomic.Uint32
)

// serialOf returns the number by which entries refer to a thing, or 0 for none.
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
		if n := notes.Peek(tag); n != nil && descriptions[n.Serial%describedThings].Settled == n.Serial {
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
	d := protocol.Description{Serial: n.Serial, Address: uint64(uintptr(unsafe.Pointer(tag))), Kind: kind}
	d.NameLength = uint8(copy(d.Name[:], tag.Name))
	made := n.Made[:]
	if kind == seam.Thread {
		t := sched.ThreadOf(tag)
		made, d.ID, d.Priority = t.MadeAt(), uint32(t.ID()), uint8(t.BasePriority())
	}
	if op != seam.Create && (kind != seam.Thread || d.ID != 0) {
		d.Settled = d.Serial
	}
	for i, pc := range made {
		d.Made[i] = uint32(pc)
	}
	site, offset := report.Origin(uintptr(d.Address))
	d.Site, d.Offset = uint32(site), uint32(offset)
	descriptions[n.Serial%describedThings] = d
	return uint64(n.Serial)
}

// describeAgain catches a name that a thread has given itself.
func describeAgain(t *sched.Thread) uint64 { return describe(seam.Thread, t.Tag(), seam.Exit) }
