//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Once runs one function, once.
type Once struct {
	tag seam.Tag

	guard         sched.Guard // Guards the fields below.
	started, done bool
	waiters       sched.WaitQueue
}

// Do calls f if this is the first Do, and else waits until that first call has ended.
func (o *Once) Do(f func()) {
	// Only a real wait counts as sleeping. The library uses Once behind calls such
	// as Time.String, which programs may make under a spinlock.
	seam.NoteAs(seam.Attempt, seam.Once, &o.tag, seam.Try)
	o.guard.Lock()
	first, done := !o.started, o.done
	o.started = true
	o.guard.Unlock()
	noteTry(first || done, seam.Once, &o.tag, 0)
	if first {
		defer o.finish()
		f()
	} else if !done {
		o.wait()
	}
}

func (o *Once) finish() {
	seam.Note(seam.Release, seam.Once, &o.tag)
	o.guard.Lock()
	o.done = true
	o.waiters.WakeAll()
	o.guard.Unlock()
}

func (o *Once) wait() {
	sched.MightSleep(seam.Once, &o.tag, 0)
	o.guard.Lock()
	if o.done {
		o.guard.Unlock()
	} else {
		o.waiters.Sleep(&o.guard, seam.Once, &o.tag)
	}
	seam.Note(seam.Acquired, seam.Once, &o.tag)
}

// OnceFunc returns a function that calls f only the first time. If f panics,
// every call panics with the same value.
func OnceFunc(f func()) func() {
	var (
		once     Once
		returned bool
		failure  any
	)
	first := func() {
		defer func() {
			f = nil
			if !returned {
				failure = recover()
				panic(failure) // From here, so that the backtrace still shows f.
			}
		}()
		f()
		returned = true
	}
	return func() {
		once.Do(first)
		if !returned {
			panic(failure)
		}
	}
}

// OnceValue is OnceFunc for a function with a result.
func OnceValue[T any](f func() T) func() T {
	var value T
	compute := OnceFunc(func() { value = f() })
	return func() T {
		compute()
		return value
	}
}

// OnceValues is OnceFunc for a function with two results.
func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	var first T1
	var second T2
	compute := OnceFunc(func() { first, second = f() })
	return func() (T1, T2) {
		compute()
		return first, second
	}
}
