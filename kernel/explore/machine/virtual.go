//go:build interlock

package machine

import (
	"interlock/kernel/std/bubble"
	"interlock/sched"
)

// With a virtual clock, threads take no time. The clock is part of the state, and moves to the
// earliest deadline only when no thread can go on. So no timer ever overtakes another, or a thread.
//
// A thread that is about to end the program could go on, so no later timer really fires. We still
// let those fire, to see who would be left blocked for good. That is overtime, and nothing else in it counts.

// maxOvertime is how often the clock may move in overtime. A ticker would keep it moving for ever.
const maxOvertime = 200

const overtimeRunsOut = "Its timers would go on after its end. Threads that are left blocked were sought only if the timers stop within 200 ticks."

func (m *Machine) inOvertime() bool { return m.clock.overtime != 0 }

// waitsForTime reports whether t has nothing to do until a deadline of its own comes.
func (t *thread) waitsForTime() bool { return t.armed || t.timed && t.asleep }

// mayTimeOut reports whether that deadline may come in the next step.
func (m *Machine) mayTimeOut(t *thread) bool {
	if !m.VirtualClock || t.deadline <= m.clock.now {
		return m.isDue(t)
	}
	if m.clock.overtime == maxOvertime {
		return false
	}
	for i := range m.threads[:m.slots] {
		switch u := &m.threads[i]; {
		case u.real == nil || u.inRemainder || u.next.Op == End:
		case u.waitsForTime():
			if m.isDue(u) || u.deadline > m.clock.now && u.deadline < t.deadline {
				return false
			}
		case !u.asleep:
			return false
		}
	}
	return true
}

// isDue is mayTimeOut for a virtual clock that does not move. The keeper of a
// synctest bubble has no real deadline: it waits for its members to come to rest.
func (m *Machine) isDue(t *thread) bool {
	if keeps, atRest := bubble.IsKeeper(t.real); keeps {
		return atRest
	}
	return !m.VirtualClock || t.deadline <= m.clock.now
}

// advance moves the virtual clock on to a deadline.
func (m *Machine) advance(deadline sched.Duration) {
	m.clock.now = deadline
	for i := range m.threads[:m.slots] {
		if m.threads[i].next.Op == End {
			m.clock.overtime++
			break
		}
	}
	if m.clock.overtime == maxOvertime {
		m.addAssumption(overtimeRunsOut)
	}
}
