package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
)

func init() {
	add("rwlock: each policy serves in its own order", func(t *ktap.T) {
		rwOrder(t, sync.PreferReaders, "r, r, w, w")
		rwOrder(t, sync.PreferWriters, "w, w, r, r")
		rwOrder(t, sync.PhaseFair, "r, r, w, w")
	})
	add("rwlock: a waiting writer stops new readers, unless they are preferred", func(t *ktap.T) {
		rwNewReader(t, sync.PreferReaders, "r, w, w")
		rwNewReader(t, sync.PreferWriters, "w, w, r")
		rwNewReader(t, sync.PhaseFair, "w, r, w")
	})
	add("rwlock: try and timed forms", func(t *ktap.T) { eachPolicy(t, rwTryAndTimeout) })
	add("rwlock: a writer that times out lets the readers behind it in", rwWriterGivesUp)
}

func (d *diary) reader(l *sync.RWLock) func() { return func() { l.RLock(); d.note("r"); l.RUnlock() } }
func (d *diary) writer(l *sync.RWLock) func() { return func() { l.Lock(); d.note("w"); l.Unlock() } }

// rwOrder queues readers and writers in turn behind a writer.
func rwOrder(t *ktap.T, policy sync.Policy, want string) {
	l := sync.NewRWLock(policy)
	var d diary
	l.Lock()
	threads := []*sched.Thread{parked(31, d.writer(l)), parked(31, d.reader(l)), parked(31, d.writer(l)), parked(31, d.reader(l))}
	l.Unlock()
	joinEach(threads...)
	d.expect(t, want)
}

// rwNewReader queues two writers and then a reader behind a reader.
func rwNewReader(t *ktap.T, policy sync.Policy, want string) {
	l := sync.NewRWLock(policy)
	var d diary
	l.RLock()
	first, second := parked(31, d.writer(l)), parked(31, d.writer(l))
	reader := sched.Spawn("", d.reader(l))
	ktap.Await(func() bool { return isParked(reader) || reader.State() == sched.Exited })
	l.RUnlock()
	joinEach(first, second, reader)
	d.expect(t, want)
}

func rwTryAndTimeout(t *ktap.T, l *sync.RWLock) {
	canRead := func() bool {
		got := l.TryRLock() || l.RLockFor(brief)
		if got {
			l.RUnlock()
		}
		return got
	}
	canWrite := func() bool { return l.TryLock() || l.LockFor(brief) }
	t.Check(l.RLockFor(0), "a free lock refused a reader")
	t.Check(!elsewhere(canWrite) && elsewhere(canRead), "a reader must keep out writers, and only them")
	l.RUnlock()
	t.Check(l.TryLock(), "a free lock refused a writer")
	t.Check(!elsewhere(canWrite) && !elsewhere(canRead), "a writer must keep out everybody")
	l.Unlock()
	t.Check(elsewhere(canRead), "the failures left a trace")
}

func rwWriterGivesUp(t *ktap.T) {
	t.Needs(sched.CPUs() == 1, "1 CPU, whose clock counts instructions")
	for _, policy := range []sync.Policy{sync.PhaseFair, sync.PreferWriters} {
		l := sync.NewRWLock(policy)
		var d diary
		l.RLock()
		writer := parked(31, func() { t.Check(!l.LockFor(sched.Second), "the writer got in beside a reader") })
		joinEach(parked(31, d.reader(l)), writer)
		l.RUnlock()
		d.expect(t, "r")
	}
}
