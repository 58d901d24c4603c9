package classics

import "interlock/sync"

type RWLock struct {
	turnstile sync.Mutex      // All pass it in order. A writer keeps it until it leaves.
	empty     *sync.Semaphore // Taken by a writer, or by the readers together.
	lock      sync.Mutex      // Guards readers.
	readers   int
}

func NewRWLock() *RWLock { return &RWLock{empty: sync.NewSemaphore(1)} }

func (l *RWLock) RLock() {
	l.turnstile.Lock()
	l.lock.Lock()
	l.readers++
	if l.readers == 1 {
		l.empty.Wait()
	}
	l.lock.Unlock()
	l.turnstile.Unlock()
}

func (l *RWLock) RUnlock() {
	l.lock.Lock()
	l.readers--
	if l.readers == 0 {
		l.empty.Signal()
	}
	l.lock.Unlock()
}

func (l *RWLock) Lock() {
	l.turnstile.Lock()
	l.empty.Wait()
}

func (l *RWLock) Unlock() {
	l.empty.Signal()
	l.turnstile.Unlock()
}

func (l *RWLock) Downgrade() {
	l.lock.Lock()
	l.readers = 1 // We keep empty, now on the readers' behalf.
	l.lock.Unlock()
	l.turnstile.Unlock()
}
