//go:build interlock

package machine

import (
	"interlock/arch/seam"
	"interlock/kernel/std/bubble"
	"interlock/sched"
	"math/bits"
)

// director answers the scheduler's calls, which come from the running thread.
type director struct{}

func (director) Adopt(real *sched.Thread, entry func()) int {
	theMachine.leavePrelude() // It may have been started where no step may end.
	return theMachine.start(real, entry, false).slot() + 1
}

func (m *Machine) start(real *sched.Thread, entry func(), handler bool) *thread {
	t := m.adopt(real, handler)
	if !m.Memory.Prepare(t.slot(), real.Task(), entry) {
		m.endSchedule(TooMuchData)
	}
	return t
}

func (director) Arm(real *sched.Thread, entry func(), source *sched.Timer, when sched.Duration) {
	m := theMachine
	m.leavePrelude()
	if source == nil {
		seam.Note(seam.Inspect, seam.Device, nil)
	}
	t := m.start(real, entry, true)
	t.handler, t.armed, t.masked, t.source = true, true, true, source
	m.beginWait(t, when)
}

func (director) Disarm(source *sched.Timer) bool {
	m := theMachine
	seam.Note(seam.Inspect, seam.Device, nil)
	for i := range m.threads[:m.slots] {
		if t := &m.threads[i]; t.armed && t.source == source {
			m.endWait(t, false)
			m.retire(t)
			return true
		}
	}
	return false
}

func (director) Suspend(deadline sched.Duration) {
	m := theMachine
	t := m.running
	m.step.unrecorded = true
	kind, _ := t.real.WaitsFor()
	t.asleep, t.timed = t.real.State() == sched.Blocked, deadline != sched.Forever
	if keeps, _ := bubble.IsKeeper(t.real); keeps {
		m.seenFeatures |= UsesBubbles
	}
	m.step.unrecorded = false
	if t.timed && (!isChannel(kind) || m.VirtualClock) { // A timer's channel counts its own time down.
		m.beginWait(t, deadline)
	}
	if kind != seam.Sleep {
		kind = seam.Nothing
	}
	m.suspend(Operation{Op: Resume, Kind: kind})
}

func (director) EachThread(visit func(*sched.Thread)) {
	for i := range theMachine.threads[:theMachine.slots] {
		if t := &theMachine.threads[i]; t.real != nil && !t.handler {
			visit(t.real)
		}
	}
}

// CPU chooses among the CPUs that the thread could be on. It keeps the answer until it can be preempted.
func (director) CPU() int {
	m := theMachine
	t := m.running
	m.seenFeatures |= NamesCPUs
	m.step.unrecorded = true
	named, _ := m.taken(t, sched.MaxPriority)
	m.step.unrecorded = false
	places := m.places(t)
	if places&^named != 0 {
		places &^= named
	}
	for range seam.Choose(bits.OnesCount32(uint32(places))) {
		places &= places - 1
	}
	t.cpu = uint8(1 + bits.TrailingZeros32(uint32(places)))
	return int(t.cpu - 1)
}
