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

// A onceCall is a function of type F that is called only once, and what came of that.
type onceCall[F, Result any] struct {
	once     Once
	f        F
	result   Result
	returned bool
	failure  any
}

// get gives f to call, the first time. After that it gives the same result, or the same panic.
func (c *onceCall[F, Result]) get(call func(F) Result) Result {
	c.once.Do(func() {
		defer func() {
			c.f = *new(F) // What it has captured may now be collected.
			if !c.returned {
				c.failure = recover()
				panic(c.failure) // From here, so that the backtrace still shows f.
			}
		}()
		c.result = call(c.f)
		c.returned = true
	})
	if !c.returned {
		panic(c.failure)
	}
	return c.result
}

// OnceFunc returns a function that calls f only the first time. If f panics,
// every call panics with the same value.
func OnceFunc(f func()) func() {
	c := &onceCall[func(), struct{}]{f: f}
	return func() {
		c.get(func(f func()) struct{} {
			f()
			return struct{}{}
		})
	}
}

// OnceValue is OnceFunc for a function with a result.
func OnceValue[T any](f func() T) func() T {
	c := &onceCall[func() T, T]{f: f}
	return func() T { return c.get(func(f func() T) T { return f() }) }
}

type pair[T1, T2 any] struct {
	first  T1
	second T2
}

// OnceValues is OnceFunc for a function with two results.
func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	c := &onceCall[func() (T1, T2), pair[T1, T2]]{f: f}
	return func() (T1, T2) {
		both := c.get(func(f func() (T1, T2)) (p pair[T1, T2]) {
			p.first, p.second = f()
			return p
		})
		return both.first, both.second
	}
}
