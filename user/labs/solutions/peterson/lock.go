// Package peterson is the reference solution of its lab.
package peterson

import "interlock/sync"

type Lock struct {
	wants [2]sync.Volatile[bool]
	turn  sync.Volatile[int]
}

func (l *Lock) ask(id int) {
	l.wants[id].Store(true)
	l.turn.Store(1 - id)
}

func (l *Lock) mustWait(id int) bool {
	return l.wants[1-id].Load() && l.turn.Load() != id
}

func (l *Lock) Lock(id int) {
	for l.ask(id); l.mustWait(id); {
	}
}

func (l *Lock) TryLock(id int) bool {
	l.ask(id)
	if l.mustWait(id) {
		l.Unlock(id)
		return false
	}
	return true
}

func (l *Lock) Unlock(id int) { l.wants[id].Store(false) }
