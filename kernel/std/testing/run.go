//go:build interlock

package testing

import (
	"context"
	"interlock/arch/seam"
	"interlock/kernel/std/bubble"
	"interlock/sched"
	"internal/abi"
	"runtime"
	"unsafe"
)

//go:linkname untilGoexit runtime.untilGoexit
func untilGoexit(f func()) (returned bool)

func newTest(name string, parent *common) *T {
	t := &T{common{name: name, parent: parent}}
	t.context, t.cancel = context.WithCancel(context.Background())
	runtime.Callers(2, t.creator[:])
	return t
}

// run takes a test from its start to its end, on the calling thread.
func (t *T) run(f func(*T)) {
	t.thread = sched.Current()
	if !untilGoexit(func() { tRunner(t, f) }) && !t.stopped {
		t.failAt("it called runtime.Goexit, or FailNow on another test's T", []uintptr{abi.FuncPCABIInternal(f) + 1})
	}
	t.returned.open()
	for _, sub := range t.paused {
		sub.done.await(sub.thread)
	}
	t.cleanUp()
	t.end()
	t.yielded.open()
	t.done.open()
}

// tRunner is where a test's backtrace ends. Libraries look for this name.
//
//go:noinline
func tRunner(t *T, f func(*T)) { f(t) }

// Run runs f as a subtest on a thread of its own, and waits until it ends or calls Parallel.
// It reports whether the subtest has not failed by then.
func (t *T) Run(name string, f func(t *T)) bool {
	switch {
	case t.inBubble:
		panic("testing: t.Run was called inside a synctest bubble")
	case t.cleaning:
		panic("testing: t.Run was called during t.Cleanup")
	}
	name = t.nameOfSubtest(name)
	if !isSelected(name) {
		return true
	}
	sub := newTest(name, &t.common)
	thread := sched.Spawn(name, func() { sub.run(f) })
	sub.yielded.await(thread)
	return !sub.failed
}

// Parallel holds a subtest back until its parent's function has returned, and then lets it run
// beside the others that have called Parallel. A top-level test has the machine to itself anyway.
func (t *T) Parallel() {
	switch {
	case t.parallel:
		panic("testing: t.Parallel was called twice")
	case t.inBubble:
		panic("testing: t.Parallel was called inside a synctest bubble")
	case t.setsEnv:
		panic(parallelConflict)
	}
	t.parallel = true
	if parent := t.parent; parent != nil {
		parent.guard.Lock()
		parent.paused = append(parent.paused, &t.common)
		parent.guard.Unlock()
		t.yielded.open()
		parent.returned.await(parent.thread)
	} else {
		tellHostOfParallel()
	}
}

// runInBubble is synctest.Test.
//
//go:linkname runInBubble
func runInBubble(t *T, f func(*T)) {
	if t.cleaning {
		panic("testing: synctest.Test was called during t.Cleanup")
	}
	var inner *T
	var creator calls
	runtime.Callers(1, creator[:])
	bubble.Run(t.name+" (in its bubble)", func() {
		inner = newTest(t.name, &t.common) // Here, so that its context belongs to the bubble.
		inner.inBubble, inner.creator = true, creator
		inner.run(f)
	})
	if inner.failed { // As in Go, a skip ends only the bubble's function.
		t.FailNow()
	}
}

// Cleanup adds a function to call once the test and its subtests have ended. The last added is called first.
func (c *common) Cleanup(f func()) {
	seam.Access(seam.Publish, unsafe.Pointer(&c.cleanups), 1)
	c.guard.Lock()
	c.cleanups = append(c.cleanups, f)
	c.guard.Unlock()
}

// Context returns a context that is cancelled just before the test's cleanups.
func (c *common) Context() context.Context {
	c.guard.Lock()
	c.usesContext = true
	late := c.cancelled
	c.guard.Unlock()
	if late {
		c.cancel()
	}
	return c.context
}

func (c *common) cleanUp() {
	c.guard.Lock()
	c.cleaning, c.cancelled = true, true
	used := c.usesContext
	c.guard.Unlock()
	if used { // To cancel takes steps, which most tests can be spared.
		c.cancel()
	}
	for f := c.takeCleanup(); f != nil; f = c.takeCleanup() {
		seam.Access(seam.Loaded, unsafe.Pointer(&c.cleanups), 1)
		untilGoexit(f)
	}
	c.cleaning = false
}

func (c *common) takeCleanup() (f func()) {
	c.guard.Lock()
	if last := len(c.cleanups) - 1; last >= 0 {
		f, c.cleanups[last] = c.cleanups[last], nil
		c.cleanups = c.cleanups[:last]
	}
	c.guard.Unlock()
	return f
}

// A gate holds threads until it is opened, once. Opening it happens before they pass.
type gate struct {
	guard   sched.Guard // Guards the fields below.
	isOpen  bool
	waiters sched.WaitQueue
}

func (g *gate) open() {
	seam.Access(seam.Publish, unsafe.Pointer(g), 1)
	g.guard.Lock()
	g.isOpen = true
	g.waiters.WakeAll()
	g.guard.Unlock()
}

// await waits at the gate. Reports say that the caller waits for the thread that is to open it.
func (g *gate) await(opener *sched.Thread) {
	g.guard.Lock()
	if g.isOpen {
		g.guard.Unlock()
	} else {
		g.waiters.Sleep(&g.guard, seam.Thread, opener.Tag())
	}
	seam.Access(seam.Loaded, unsafe.Pointer(g), 1)
}
