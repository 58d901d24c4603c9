//go:build interlock

package machine

import (
	"interlock/arch/seam"
	"interlock/sched"
	"math/bits"
)

// director answers the scheduler's calls, which come from the running thread.
type director struct{}

func (director) Adopt(real *sched.Thread, entry func()) int {
	if m := the; !m.begun { // It was started where no step may end.
		choose(1)
	}
	return the.start(real, entry, false).slot() + 1
}

func (m *Machine) start(real *sched.Thread, entry func(), handler bool) *thread {
	t := m.adopt(real, handler)
	if !m.Memory.Prepare(t.slot(), real.Task(), entry) {
		m.cut(TooMuchData)
	}
	return t
}

func (director) Arm(real *sched.Thread, entry func(), source *sched.Timer, when sched.Duration) {
	m := the
	if !m.begun {
		choose(1)
	} else if source == nil {
		seam.Note(seam.Inspect, seam.Device, nil)
	}
	t := m.start(real, entry, true)
	t.handler, t.armed, t.masked, t.source = true, true, true, source
	m.setDeadline(t, when)
}

func (director) Disarm(source *sched.Timer) bool {
	m := the
	seam.Note(seam.Inspect, seam.Sleep, nil)
	for i := range m.threads[:m.slots] {
		if t := &m.threads[i]; t.armed && t.source == source {
			m.retire(t)
			return true
		}
	}
	return false
}

func (m *Machine) setDeadline(t *thread, when sched.Duration) {
	if m.Habits&ReadsClock != 0 {
		t.deadline = when
	}
}

func (director) Suspend(deadline sched.Duration) {
	m := the
	if t := m.running; deadline != sched.Forever {
		t.timed = true
		t.deadline = deadline
		if m.begun && m.Habits&ReadsClock == 0 {
			t.deadline = 0
		}
	}
	m.suspend(Operation{Op: Resume})
}

func (director) EachThread(visit func(*sched.Thread)) {
	for i := range the.threads[:the.slots] {
		if t := &the.threads[i]; t.real != nil && !t.handler {
			visit(t.real)
		}
	}
}

// CPU chooses among the CPUs that the thread could be on. It keeps the answer until it can be preempted.
func (director) CPU() int {
	m := the
	t := m.running
	m.learnt |= NamesCPUs
	m.step.aside = true
	named, _ := m.taken(t, sched.MaxPriority)
	m.step.aside = false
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

// The clock stands still, unless the program reads it. Then it moves to each
// deadline that passes, and each reading takes this long.
const reading = sched.Millisecond

func (director) Now(observed bool) sched.Duration {
	m := the
	if observed {
		m.learnt |= ReadsClock
	}
	if m.learnt&ReadsClock != 0 && !m.begun || m.Habits&ReadsClock != 0 || observed {
		m.clock += reading
	}
	return m.clock
}

func (director) Due(moment sched.Duration) bool {
	m := the
	if moment <= m.clock {
		return true
	}
	due := moment != sched.Forever && choose(2) == 1
	if due && m.Habits&ReadsClock != 0 {
		m.clock = moment
	}
	return due
}
