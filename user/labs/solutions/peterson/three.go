package peterson

// A ThreeLock is a tournament: the winner of 0 and 1 meets 2 in the final.
type ThreeLock struct{ heat, final FencedLock }

func (l *ThreeLock) Lock(id int) {
	if id < 2 {
		l.heat.Lock(id)
	}
	l.final.Lock(id / 2)
}

func (l *ThreeLock) Unlock(id int) {
	l.final.Unlock(id / 2) // First, or the next winner would share our side of it.
	if id < 2 {
		l.heat.Unlock(id)
	}
}
