package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Waitable is a dispatcher object, for WaitAny and WaitAll: an *Event, a
// *Timer, a *Mutex, a *Semaphore or a *BinarySemaphore.
type Waitable interface {
	identity() (seam.Kind, *seam.Tag)

	// The rest need dispatcherGuard. pin keeps the object from changing until
	// unpin, and the last two are called in between.
	pin() (available bool)
	unpin()
	takeFor(*sched.Thread)
	watch(delta int) // While it has watchers, whoever makes it available calls dispatch.
}

// isNil sees through the interface, which may hold a nil pointer.
func isNil(o Waitable) bool {
	switch o {
	case nil, (*Event)(nil), (*Timer)(nil), (*Mutex)(nil), (*Semaphore)(nil), (*BinarySemaphore)(nil):
		return true
	}
	return false
}

func (s *Semaphore) identity() (seam.Kind, *seam.Tag) { return seam.Semaphore, &s.tag }
func (s *Semaphore) pin() bool                        { s.guard.Lock(); return s.value > 0 }
func (s *Semaphore) unpin()                           { s.guard.Unlock() }
func (s *Semaphore) takeFor(*sched.Thread)            { s.value-- }
func (s *Semaphore) watch(delta int)                  { s.sets.count += delta }

func (m *Mutex) identity() (seam.Kind, *seam.Tag) { return seam.Mutex, &m.tag }
func (m *Mutex) pin() bool                        { return m.contend() == nil }
func (m *Mutex) unpin()                           { m.setOwner(m.owner()) }
func (m *Mutex) takeFor(t *sched.Thread)          { m.word.Store(wordOf(t) | contended) }
func (m *Mutex) watch(delta int)                  { m.watchers += delta }

// offer gives a mutex that has just been freed to a thread in WaitAny or WaitAll, if one can use it.
func (m *Mutex) offer() {
	if m.watchers > 0 {
		dispatch(m)
	}
}

func (f *flag) identity() (seam.Kind, *seam.Tag) { return seam.Dispatcher, &f.tag }
func (f *flag) pin() bool                        { return f.set }
func (f *flag) unpin()                           {}
func (f *flag) takeFor(*sched.Thread)            { f.set = f.reset == ManualReset }
func (f *flag) watch(delta int)                  { f.watchers += delta }
