//go:build interlock

package testing

import (
	"flag"
	"interlock/arch/seam"
	"interlock/kernel/checks/held"
	"interlock/kernel/explore/assume"
	"interlock/kernel/report"
	"interlock/kernel/std"
	"interlock/sched"
	"internal/stringslite"
	"os"
	"runtime"
)

// An InternalTest is a top-level test.
type InternalTest struct {
	Name string
	F    func(*T)
}

// An M is given to TestMain.
type M struct {
	tests   []InternalTest
	running bool
	failed  bool
}

var (
	chosen, isTest = chosenByHost()
	short, verbose bool
)

// chosenByHost reads the test's name from the command line, before the program can change os.Args.
func chosenByHost() (name string, ok bool) {
	if len(os.Args) < 2 {
		return "", false
	}
	return stringslite.CutPrefix(os.Args[1], "-interlock.test=")
}

// InterlockMain is called by the code that the image builder writes for a package's tests
// (tools/image/testmain.go), once every package is initialised. It does not return.
func InterlockMain(testMain func(*M), tests []InternalTest, examples []InternalExample) {
	m := &M{tests: tests}
	for _, e := range examples {
		m.tests = append(m.tests, InternalTest{e.Name, e.test})
	}
	Init()
	std.BeforeExit = m.beforeExit
	if testMain == nil {
		m.Run()
	} else {
		testMain(m)
	}
	os.Exit(0)
}

// Init declares the flags of a test program, unless that has been done.
func Init() {
	if flag.Lookup("interlock.test") != nil {
		return
	}
	flag.StringVar(&chosen, "interlock.test", chosen, "the one test to run")
	flag.Func("interlock.subtests", "run the subtests that fit these patterns", addFilter)
	flag.BoolVar(&short, "test.short", false, "tell long tests to save time")
	flag.BoolVar(&verbose, "test.v", false, "tell tests to log more")
	flag.String("test.run", "", "has no effect: use interlock's --run")
	flag.Duration("test.timeout", 0, "has no effect: use interlock's --timeout")
}

// Run runs the test that the host has chosen, and returns a status for os.Exit.
func (m *M) Run() (code int) {
	if !flag.Parsed() {
		flag.Parse()
	}
	for _, test := range m.tests {
		if test.Name == chosen {
			return m.run(test)
		}
	}
	report.Fatal(report.Error).Text("the package has no test called ").Text(chosen).Text(".").End("")
	return 1
}

// run runs a test on the main thread, so that the explorer has no states until the test itself makes some.
func (m *M) run(test InternalTest) (code int) {
	tellHost(false)
	sched.Current().SetName(test.Name)
	t := newTest(test.Name[stringslite.IndexByte(test.Name, '.')+1:], nil) // The host may have put its package in front.
	m.running = true
	t.run(test.F)
	m.running, m.failed = false, m.failed || t.failed
	if t.failed {
		return 1
	}
	if t.skipped {
		tellHost(true)
	}
	return 0
}

func (m *M) beforeExit(status int) {
	if m.failed {
		report.Finish(report.Found) // The status adds nothing, and a failed test is apt to leave threads behind.
	}
	if m.running && status == 0 {
		panic("unexpected call to os.Exit(0) during test")
	}
}

// Short reports whether --short was given.
func Short() bool { return short }

// Verbose reports whether --verbose was given.
func Verbose() bool { return verbose }

// Testing reports whether the program is a package's tests.
func Testing() bool { return isTest }

// CoverMode returns "": coverage is not measured.
func CoverMode() string { return "" }

// Coverage returns 0, as CoverMode.
func Coverage() float64 { return 0 }

// AllocsPerRun returns how many objects a call of f allocates, on average and rounded down.
// Under the explorer it ends the schedule, with no deferred calls or cleanups: those may check what the test has yet to do.
func AllocsPerRun(runs int, f func()) (avg float64) {
	f() // The first call may have things to set up.
	if seam.Steered() {
		assume.That("It counts allocations, which the explorer cannot. That test was taken to end there.")
		held.ExcuseAll() // The rest of the test might have woken them.
		report.Finish(report.OK)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		f()
	}
	runtime.ReadMemStats(&after)
	return float64((after.Mallocs - before.Mallocs) / uint64(runs))
}
