package torture

import (
	"interlock/arch"
	"interlock/sched"
	"sync/atomic"
)

// A lock is anything that lets in one writer at a time. Most primitives can be made into one.
type lock struct {
	// Each way to get in. All but the first may be nil.
	lock    func(*worker)
	try     func(*worker) bool
	lockFor func(sched.Duration) bool
	unlock  func(*worker)

	spins    bool  // Its holder must not sleep.
	handlers bool  // They may use try and unlock too.
	reader   *lock // The shared mode, if it has one.
	room     int32 // How many may share it. Zero means any number.
}

// A section knows who is inside.
type section struct {
	writers, readers atomic.Int32
	written          atomic.Int64
	plain            int64 // Counts as written does, if the lock orders plain memory.
}

// exclusion returns the ordeal for a lock.
func exclusion(make func() lock) func(sched.Duration) Result {
	return func(length sched.Duration) Result {
		l, s, o := make(), new(section), new(ordeal)
		if l.handlers {
			o.handler = func() {
				s.visit(&worker{ordeal: o, dice: 1, id: threads()}, &lock{try: l.try, unlock: l.unlock, spins: true})
			}
		}
		r := o.run(length, func(w *worker) {
			for w.operations == 0 || !o.over() {
				if l.reader != nil && w.id%2 == 1 {
					s.read(w, l.reader)
				} else {
					s.visit(w, &l)
				}
				if w.roll(16) == 0 {
					sched.Yield()
				}
			}
		})
		last := &worker{ordeal: o, dice: 1} // It waits for ever if the lock has been lost.
		l.lock(last)
		l.unlock(last)
		if s.plain != s.written.Load() {
			r.Failures++
		}
		return r
	}
}

// enter tries one of the ways in.
func (w *worker) enter(l *lock) (in bool) {
	switch way := w.roll(4); {
	case l.lock == nil:
		return l.try(w)
	case way == 0 && l.try != nil:
		in = l.try(w)
	case way == 1 && l.lockFor != nil:
		in = l.lockFor(w.moment())
	default:
		l.lock(w)
		in = true
	}
	if in {
		w.operations++
	} else {
		w.gaveUp++
	}
	return in
}

func (s *section) visit(w *worker, l *lock) {
	if !w.enter(l) {
		return
	}
	w.expect(s.writers.Add(1) == 1 && s.readers.Load() == 0)
	before := s.plain
	w.linger(l)
	s.plain = before + 1
	s.written.Add(1)
	s.writers.Add(-1)
	l.unlock(w)
}

func (s *section) read(w *worker, l *lock) {
	if !w.enter(l) {
		return
	}
	readers := s.readers.Add(1)
	w.expect(s.writers.Load() == 0 && (l.room == 0 || readers <= l.room))
	w.linger(l)
	s.readers.Add(-1)
	l.unlock(w)
}

// linger stays inside for a while: usually not at all, and now and then long enough for rivals to give up.
func (w *worker) linger(l *lock) {
	switch n := w.roll(64); {
	case n < 8:
		for range w.roll(64) {
			arch.Pause()
		}
	case l.spins:
	case n < 12:
		sched.Yield()
	case n == 12 || w.operations == 1:
		sched.Sleep(w.moment())
	}
}

// Control puts a lock that does nothing through the same ordeal, until somebody notices.
// Workers sleep inside, so it cannot go unnoticed unless the checks are blind.
func Control() Result {
	s, o := new(section), new(ordeal)
	busted := lock{lock: func(*worker) {}, unlock: func(*worker) {}}
	return o.run(0, func(w *worker) {
		for w.operations < 100_000 && o.failures.Load() == 0 {
			s.visit(w, &busted)
		}
	})
}
