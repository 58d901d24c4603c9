//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/kernel/explore/hook"
	"interlock/sched"
)

// A lobby is where threads first wait for a lock. They are woken one at a time,
// and only to try again, so a running thread may overtake them, as in Go.
// Otherwise every Lock of a busy mutex would cost a switch. The lock's guard guards it.
type lobby struct {
	waiters sched.WaitQueue
	waking  *sched.Thread // Has left waiters, and has yet to try again.
}

// waitingShows reports whether it matters that a thread waits. The explorer tries
// every order of arrival, and to be overtaken usually comes to the same as to
// arrive later. Then a lobby would add only states.
func waitingShows() bool { return !seam.Steered() || hook.SeesWaiters() }

// wait sleeps until the caller may try again. The guard is held before and after.
func (l *lobby) wait(guard *sched.Guard, kind seam.Kind, tag *seam.Tag) {
	if !waitingShows() {
		return
	}
	l.waiters.Sleep(guard, kind, tag)
	guard.Lock()
	if l.waking == sched.Current() {
		l.waking = nil
	}
}

// wakeNext wakes the first waiter, unless one as urgent is already on its way.
func (l *lobby) wakeNext() {
	if next := l.waiters.First(); next != nil && (l.waking == nil || next.Priority() > l.waking.Priority()) {
		l.waking = next
		l.waiters.Wake(next)
	}
}
