// Package ktap runs tests inside the kernel, and prints the results in KTAP,
// the format of Linux's kernel tests.
package ktap

import (
	"fmt"
	"interlock/arch/seam"
	"interlock/sched"
	"slices"
	"strings"
	"sync/atomic"
)

// A Test is a function that runs in a thread of its own, at the default priority.
type Test struct {
	Name string
	Run  func(t *T)
}

// T is one running test. Any of the test's threads may use it.
type T struct {
	failed  atomic.Bool
	skipped string
}

// Logf prints a comment.
func (t *T) Logf(format string, args ...any) {
	fmt.Printf("# %s\n", strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", "\n# "))
}

// Check fails the test unless ok. The test goes on.
func (t *T) Check(ok bool, format string, args ...any) {
	if !ok {
		t.failed.Store(true)
		t.Logf(format, args...)
	}
}

// Equal checks that got is want.
func Equal[V comparable](t *T, what string, got, want V) {
	t.Check(got == want, "%s is %v, want %v", what, got, want)
}

// Same checks that two lists are equal.
func Same[V comparable](t *T, what string, got, want []V) {
	t.Check(slices.Equal(got, want), "%s is %v, want %v", what, got, want)
}

// Needs skips the test unless the machine is as it needs. Call it first.
func (t *T) Needs(ok bool, what string) {
	if !ok {
		t.skipped = "needs " + what
		sched.Exit()
	}
}

// Await lets other threads run, of any priority, until done reports true. It is
// how a test forces a schedule; the host's timeout ends a wait that never ends.
func Await(done func() bool) {
	for !done() {
		sched.Sleep(50 * sched.Microsecond)
	}
}

// AwaitBlocked returns once thread is blocked on something other than the clock.
func AwaitBlocked(thread *sched.Thread) {
	Await(func() bool {
		kind, _ := thread.WaitsFor()
		return thread.State() == sched.Blocked && kind != seam.Sleep && kind != seam.Nothing
	})
}

// Run runs the tests whose names contain pattern, one after another.
func Run(pattern string, tests []Test) {
	tests = slices.DeleteFunc(slices.Clone(tests), func(test Test) bool { return !strings.Contains(test.Name, pattern) })
	fmt.Printf("KTAP version 1\n1..%d\n", len(tests))
	for i, test := range tests {
		t := new(T)
		sched.Spawn(test.Name, func() { test.Run(t) }).Join()
		switch {
		case t.failed.Load():
			fmt.Printf("not ok %d %s\n", i+1, test.Name)
		case t.skipped != "":
			fmt.Printf("ok %d %s # SKIP %s\n", i+1, test.Name, t.skipped)
		default:
			fmt.Printf("ok %d %s\n", i+1, test.Name)
		}
	}
}
