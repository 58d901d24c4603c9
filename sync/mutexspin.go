package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// A Mutex is adaptive, as in Solaris: a thread that finds it taken spins while the
// owner runs on another CPU, and only otherwise sleeps. The explorer leaves that out,
// since a thread that spins might just as well have arrived later.

type spinning struct {
	extraSpins  int // Beyond defaultSpins. It is fixed before use.
	spun, slept atomic.Int64
}

const defaultSpins = 200 // About what it costs to sleep and be woken.

// spin waits for an owner that is running, since that one may be about to
// unlock. It never overtakes a sleeper. The limit is for owners that take long,
// or that are themselves spinning for a mutex of ours.
func (m *Mutex) spin(deadline sched.Duration) (taken bool) {
	if seam.Steered() {
		return false
	}
	for round := range defaultSpins + m.extraSpins {
		word := m.word.Load()
		if word == free {
			if m.word.CompareAndSwap(free, wordOf(sched.Current())) {
				return true
			}
			continue
		}
		if word&contended != 0 || !runsOrIsAboutTo(ownerIn(word)) || expired(deadline) {
			break
		}
		if round == 0 {
			countWait(&m.spun)
		}
		pause(seam.Mutex, &m.tag, 0)
	}
	return false
}

// runsOrIsAboutTo reports whether t is running, or an idle CPU is waking up to run it. If
// we slept in that case, two threads would put each other to sleep for ever: a convoy.
func runsOrIsAboutTo(t *sched.Thread) bool {
	state := t.State()
	return state == sched.Running || state == sched.Ready && sched.RunningOn(t.CPU()).IsIdle()
}

// SetSpinLimit sets how many rounds a thread may spin before it sleeps, in place
// of 200. With 0 it never spins. Call it while nobody uses the mutex.
func (m *Mutex) SetSpinLimit(rounds int) {
	if rounds < 0 {
		seam.Misuse(seam.Mutex, &m.tag, "set a negative spin limit for", "Give 0 or more rounds.")
	}
	m.extraSpins = rounds - defaultSpins
}

// Waits returns how often a thread has begun to spin for the mutex, and how
// often to sleep. Under the explorer both stay 0.
// Context: any.
func (m *Mutex) Waits() (spun, slept int) { return int(m.spun.Load()), int(m.slept.Load()) }

// countWait counts nothing under the explorer, where a growing count would make every state a new one.
func countWait(n *atomic.Int64) {
	if !seam.Steered() {
		n.Add(1)
	}
}
