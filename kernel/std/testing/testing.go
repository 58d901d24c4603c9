//go:build interlock

// Package testing replaces Go's package of that name. The host boots the kernel once for each test,
// so this runs only one: main.go starts it, run.go has its life, and report.go tells the host.
//
// The explorer must see a test just as it would see the same code in a main function. So this package
// is not watched, keeps no log, and orders threads only where Go promises to: around Run, Parallel and Cleanup.
package testing

import (
	"context"
	"fmt"
	"interlock/kernel/std"
	"interlock/sched"
	"internal/race"
	"io"
	"os"
	"runtime"
	"strings"
	"time"
	"unicode"
	"unsafe"
)

// TB is what tests, benchmarks and fuzz targets have in common.
type TB interface {
	ArtifactDir() string
	Attr(key, value string)
	Chdir(dir string)
	Cleanup(func())
	Context() context.Context
	Error(args ...any)
	Errorf(format string, args ...any)
	Fail()
	FailNow()
	Failed() bool
	Fatal(args ...any)
	Fatalf(format string, args ...any)
	Helper()
	Log(args ...any)
	Logf(format string, args ...any)
	Name() string
	Output() io.Writer
	Setenv(key, value string)
	Skip(args ...any)
	SkipNow()
	Skipf(format string, args ...any)
	Skipped() bool
	TempDir() string

	state() *common
}

// common is the state of a test or a subtest. The zero value, which some tests use as a fake, only notes failures.
type common struct {
	// Fixed before it starts.
	name    string
	parent  *common
	thread  *sched.Thread
	creator calls // Those that led to Run.
	context context.Context
	cancel  func()

	// Any thread may set these, and none clears them.
	failed, skipped, ended bool
	stopped                bool // FailNow or SkipNow has been called.

	guard       sched.Guard // Guards the fields below.
	cleanups    []func()
	usesContext bool
	cancelled   bool
	names       map[string]int // How many subtests have asked for each.
	paused      []*common      // The subtests that have called Parallel.

	// Private to its thread.
	parallel, setsEnv, inBubble, cleaning bool

	yielded, returned, done gate // It has called Parallel or ended; its function has returned; it has ended.
}

// calls is the top of a backtrace.
type calls [8]uintptr

// A T is given to a test.
type T struct{ common }

// A B is given to a benchmark. Those compile, and are never run, so the image builder makes its own methods hollow.
type B struct {
	common
	N int
}

// An F is given to a fuzz target, and is like B.
type F struct{ common }

func (c *common) state() *common { return c }

// Name returns the test's name, after those of the tests that it is part of.
func (c *common) Name() string { return c.name }

// Log notes some text, which is shown if the test fails.
func (c *common) Log(args ...any) { c.log(fmt.Sprintln(args...)) }

// Logf is Log with a format.
func (c *common) Logf(format string, args ...any) { c.log(fmt.Sprintf(format, args...)) }

// Attr logs a key, which must have no spaces, and its value, which must be one line.
func (c *common) Attr(key, value string) {
	switch {
	case strings.ContainsFunc(key, unicode.IsSpace):
		c.Errorf("disallowed whitespace in attribute key %q", key)
	case strings.ContainsAny(value, "\r\n"):
		c.Errorf("disallowed newline in attribute value %q", value)
	default:
		c.log(key + ": " + value)
	}
}

// Output returns a writer to the log.
func (c *common) Output() io.Writer { return logWriter{c} }

type logWriter struct{ test *common }

func (w logWriter) Write(text []byte) (int, error) {
	if len(text) > 0 {
		race.ReadRange(unsafe.Pointer(&text[0]), len(text))
	}
	w.test.log(string(text))
	return len(text), nil
}

// Fail makes the test fail. Under the explorer that ends the schedule; otherwise the test goes on.
func (c *common) Fail() {
	if !c.failed {
		c.fail("")
	}
}

// FailNow is Fail, and then ends the calling thread's part in the test.
func (c *common) FailNow() {
	c.Fail()
	c.stop()
}

// Failed reports whether the test or one of its subtests has failed.
func (c *common) Failed() bool { return c.failed }

// Error is Fail with a reason.
func (c *common) Error(args ...any) { c.fail(fmt.Sprintln(args...)) }

// Errorf is Error with a format.
func (c *common) Errorf(format string, args ...any) { c.fail(fmt.Sprintf(format, args...)) }

// Fatal is FailNow with a reason.
func (c *common) Fatal(args ...any) {
	c.fail(fmt.Sprintln(args...))
	c.stop()
}

// Fatalf is Fatal with a format.
func (c *common) Fatalf(format string, args ...any) {
	c.fail(fmt.Sprintf(format, args...))
	c.stop()
}

// SkipNow ends the test without failing it.
func (c *common) SkipNow() {
	c.skipped = true
	c.stop()
}

// Skip is Log and then SkipNow.
func (c *common) Skip(args ...any) {
	c.log(fmt.Sprintln(args...))
	c.SkipNow()
}

// Skipf is Skip with a format.
func (c *common) Skipf(format string, args ...any) {
	c.log(fmt.Sprintf(format, args...))
	c.SkipNow()
}

// Skipped reports whether the test was skipped.
func (c *common) Skipped() bool { return c.skipped }

func (c *common) stop() {
	c.stopped = true
	runtime.Goexit()
}

// Setenv sets a variable until the test ends.
func (c *common) Setenv(key, value string) {
	for t := c; t != nil; t = t.parent {
		if t.parallel {
			panic(parallelConflict)
		}
	}
	c.setsEnv = true
	old, wasSet := os.LookupEnv(key)
	if err := os.Setenv(key, value); err != nil {
		c.Fatalf("cannot set the environment variable %q: %v", key, err)
	}
	c.Cleanup(func() {
		if wasSet {
			os.Setenv(key, old)
		} else {
			os.Unsetenv(key)
		}
	})
}

const parallelConflict = "testing: a test cannot use both t.Setenv and t.Parallel"

// Setenv sets a variable until the test ends. The test must not be parallel.
func (t *T) Setenv(key, value string) { t.common.Setenv(key, value) }

// Deadline reports that there is none. The host keeps the time limit.
func (t *T) Deadline() (deadline time.Time, ok bool) {
	if t.inBubble {
		panic("testing: t.Deadline was called inside a synctest bubble")
	}
	return time.Time{}, false
}

// TempDir ends the run: there are no files.
func (c *common) TempDir() string {
	std.Lacks("testing.T.TempDir")
	return ""
}

// ArtifactDir ends the run, as TempDir.
func (c *common) ArtifactDir() string {
	std.Lacks("testing.T.ArtifactDir")
	return ""
}

// Chdir ends the run, as TempDir.
func (c *common) Chdir(dir string) { std.Lacks("testing.T.Chdir") }
