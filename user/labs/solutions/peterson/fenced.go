package peterson

import "interlock/sync"

type FencedLock struct {
	wants [2]sync.Volatile[bool]
	turn  sync.Volatile[int]
}

func (l *FencedLock) ask(id int) {
	l.wants[id].Store(true)
	l.turn.Store(1 - id)
	sync.Fence() // Both stores must reach memory before mustWait loads anything.
}

func (l *FencedLock) mustWait(id int) bool {
	return l.wants[1-id].Load() && l.turn.Load() != id
}

func (l *FencedLock) Lock(id int) {
	for l.ask(id); l.mustWait(id); {
	}
}

func (l *FencedLock) TryLock(id int) bool {
	l.ask(id)
	if l.mustWait(id) {
		l.Unlock(id)
		return false
	}
	return true
}

// Unlock needs no fence: x86 keeps a store behind all that came before it.
func (l *FencedLock) Unlock(id int) { l.wants[id].Store(false) }
