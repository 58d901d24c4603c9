package main

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/classics"
	"interlock/user/labs/kit"
)

// A library is what the lock guards.
type library struct {
	scene
	lock             *classics.RWLock
	readers, writers int
}

func newLibrary() *library { return &library{lock: classics.NewRWLock()} }

func (l *library) count(readers, writers int) {
	kit.Note(func() {
		l.readers, l.writers = l.readers+readers, l.writers+writers
		check.Assert(l.writers == 0 || l.readers+l.writers == 1, "a writer has company")
	})
}

func (l *library) read(inside func()) {
	l.lock.RLock()
	l.count(+1, 0)
	inside()
	l.count(-1, 0)
	l.lock.RUnlock()
}

func (l *library) write(inside func()) {
	l.lock.Lock()
	l.count(0, +1)
	inside()
	l.count(0, -1)
	l.lock.Unlock()
}

func (l *library) writeAndRead(inside func()) {
	l.lock.Lock()
	l.count(+1, 0) // It keeps writers out from here to the end.
	l.lock.Downgrade()
	inside()
	l.count(-1, 0)
	l.lock.RUnlock()
}

// logs returns a function that adds a letter to the log.
func (l *library) logs(letter byte) func() { return func() { l.log.Add(letter) } }

func (l *library) reader()            { l.arrive("reader", func() { l.read(l.logs('r')) }) }
func (l *library) writer(name string) { l.arrive(name, func() { l.write(l.logs(name[0])) }) }

func init() {
	kit.Add("rwlock-shares", func() {
		l, leave := newLibrary(), sync.NewSemaphore(0)
		linger := func() {
			l.read(func() {
				l.log.Add('r')
				leave.Wait()
			})
		}
		l.write(func() {
			l.arrive("reader", linger)
			l.arrive("reader", linger)
		})
		kit.Settle()
		l.log.Expect("both readers must get in when the writer leaves", "rr")
		l.reader()
		l.log.Expect("a third reader must be able to join them", "rrr")
		leave.Signal()
		leave.Signal()
		l.Wait()
	})
	kit.Add("rwlock-excludes", func() {
		l := newLibrary()
		r, w, both := l.read, l.write, l.writeAndRead
		casts := [...][]func(func()){{r, w}, {w, w}, {both, w}, {both, r}, {w, r, r}, {r, r, w}, {w, r, w}}
		cast := casts[kit.Choose(len(casts))]
		if len(cast) == 2 {
			kit.Each(2, "thread", func(i int) { cast[i](kit.Dawdle) })
			return
		}
		// The first is already inside, and leaves at any moment while the others arrive.
		cast[0](func() {
			l.GoEach(2, "thread", func(i int) { cast[1+i](kit.Dawdle) })
			kit.Dawdle()
		})
		l.Wait()
	})
	kit.Add("rwlock-writers", func() {
		l := newLibrary()
		l.read(func() {
			l.writer("writer")
			l.reader()
			l.log.Expect("a reader (r) has passed the sleeping writer (w)", "")
		})
		l.read(l.logs('r'))
		l.Wait()
		l.log.Expect("a reader (r) has passed the sleeping writer (w)", "wrr")
	})
	kit.Add("rwlock-sleepers", func() {
		l, wanted := newLibrary(), []string{"rbm"}
		l.write(func() {
			if kit.Choose(2) == 1 {
				l.writer("a")
				wanted = []string{"arbm", "rabm"}
			}
			l.reader()
			l.writer("b")
		})
		l.write(l.logs('m'))
		l.Wait()
		l.log.Expect("a later writer (b, or m for main) has passed a sleeper", wanted...)
	})
	kit.Add("rwlock-downgrade", func() {
		l := newLibrary()
		l.lock.Lock()
		l.reader()
		l.lock.Downgrade()
		kit.Settle()
		l.reader()
		l.log.Expect("the sleeping reader and a new one must both be able to join", "rr")
		l.lock.RUnlock()
		l.Wait()

		l.lock.Lock()
		l.writer("writer")
		l.lock.Downgrade()
		kit.Settle()
		l.log.Expect("a writer got in during the downgrade", "rr")
		l.lock.RUnlock()
		l.Wait()
	})
}
