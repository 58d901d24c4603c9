//go:build interlock

package trace

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/checks/notes"
	"interlock/kernel/console"
	"interlock/kernel/report"
	"interlock/sched"
	"unsafe"
)

const toldThreads = 256 // The serial line is slow.

// deliver tells the host where the rings are, and waits until it has copied them.
// Context: the other CPUs are stopped, and may hold any lock.
func deliver() {
	for _, s := range subscriptions {
		s.Cancel()
	}
	ended := now()
	sched.EachThread(tellThread)
	r := console.Begin(protocol.TraceRecord).Int("time", int(ended.nanoseconds)).List("rings")
	for cpu := range arch.CPUs() {
		ring := &rings[cpu]
		ring.complete(ended)
		r.Object("").Int("count", int(ring.count)).Int("running", lastSerialOfThread(sched.RunningOn(cpu)))
		tellPlace(r, ring.used())
		r.EndObject()
	}
	r.EndList().Object("things")
	tellPlace(r, descriptions[:min(describedThings, lastSerial.Load()+1)])
	r.EndObject().End()
	arch.WaitForSerialBreak()
}

func tellPlace[T any](r console.Record, elements []T) {
	r.Int("address", int(uintptr(unsafe.Pointer(unsafe.SliceData(elements))))).Int("bytes", len(elements)*int(unsafe.Sizeof(elements[0])))
}

func (r *ring) used() []entry { return r.entries[:min(uint64(len(r.entries)), r.count)] }

// complete adds what was too slow to find out while the program ran.
func (r *ring) complete(ended moment) {
	r.settle()
	rate := float64(ended.nanoseconds-began.nanoseconds) / float64(ended.cycles-began.cycles)
	for i := range r.used() {
		at := &r.entries[i]
		if at.Time != 0 {
			at.Time = began.nanoseconds + int64(float64(at.Time-began.cycles)*rate)
		}
		if at.Header.Op().IsAccess() {
			site, offset := report.Origin(uintptr(at.Object))
			at.Site, at.Offset = uint32(site), uint32(offset)
		}
	}
}

// lastSerialOfThread is lastSerialOf for a thread, or 0 for nil.
func lastSerialOfThread(t *sched.Thread) int {
	if t == nil {
		return 0
	}
	return int(describeAgain(t))
}

var told int // Not a closure's variable, which would be allocated.

// tellThread sends the last state of a thread, whose events may all have been dropped.
func tellThread(t *sched.Thread) {
	serial := lastSerialOfThread(t)
	told++
	if told > toldThreads {
		return
	}
	r := console.Begin(protocol.TraceThreadRecord).Int("thread", serial).Int("priority", t.Priority())
	if kind, tag := t.WaitsFor(); t.State() == sched.Blocked {
		r.Int("waits", int(kind)).Int("object", lastSerialOf(kind, tag))
	}
	var stack [12]uintptr
	if t.State() != sched.Running {
		r.Addresses("stack", t.Task().Callers(stack[:]))
	} else if _, frame := arch.Stopped(t.CPU()); frame != nil {
		r.Addresses("stack", frame.Callers(stack[:]))
	}
	r.List("holds")
	for hold := range held.Locks(t) {
		r.Int("", lastSerialOf(hold.Kind, hold.Tag))
	}
	r.EndList().End()
}

// lastSerialOf is serialOf without allocation.
func lastSerialOf(kind seam.Kind, tag *seam.Tag) int {
	if tag == nil || notes.Peek(tag) == nil {
		return 0
	}
	return int(serialOf(kind, tag, seam.Inspect))
}
