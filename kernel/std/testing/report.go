//go:build interlock

package testing

import (
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"interlock/kernel/console"
	"interlock/kernel/explore/hook"
	"interlock/kernel/report"
	"interlock/sched"
	"internal/runtime/atomic"
	"internal/stringslite"
	"runtime"
	"unsafe"
)

//go:linkname functionAt runtime.functionAt
func functionAt(returnTo uintptr) string

// isShown reports whether a reader may see what happens now. The explorer takes a failing schedule
// once more to show it, so the search itself need keep nothing that is only for the reader.
func isShown() bool { return !seam.Steered() || hook.IsNarrated() }

// tellHost says that the top-level test has begun, and later perhaps that it has been skipped.
func tellHost(skipped bool) { console.Begin(protocol.TestRecord).Bool("skipped", skipped).End() }

// tellHostOfParallel says that the top-level test has called Parallel.
func tellHostOfParallel() { console.Begin(protocol.TestRecord).Bool("parallel", true).End() }

// fail makes a finding of a test's failure.
func (c *common) fail(why string) {
	var stack report.Stack
	c.failAt(why, c.place(&stack))
}

func (c *common) failAt(why string, place []uintptr) {
	for t := c; t != nil; t = t.parent {
		t.failed = true
	}
	if c.thread == nil {
		return
	}
	begin := report.Begin
	if seam.Steered() {
		begin = report.Fatal
	}
	f := begin(report.Assertion).Text(c.name).Text(" failed")
	if c.ended {
		f.Text(", after it had ended")
	}
	why = stringslite.TrimSuffix(why, "\n")
	if why == "" {
		f.Text(".")
	} else {
		f.Text(": ").Text(why)
	}
	f.At(place).End("")
}

// log sends a line of the log to the host. A subtest that has ended may still log, for as long as the top-level test runs.
func (c *common) log(text string) {
	if c.thread == nil {
		return
	}
	top, isOwnThread := c, sched.Current() == c.thread // A test's own thread cannot outlast the top-level test.
	for top.parent != nil {
		top = top.parent
		isOwnThread = isOwnThread || sched.Current() == top.thread
	}
	if !isOwnThread {
		top.noteEnded(seam.Read)
	}
	if top.ended {
		panic("Log in goroutine after " + c.name + " has completed: " + stringslite.TrimSuffix(text, "\n"))
	}
	if isShown() {
		var stack report.Stack
		place := c.place(&stack)
		console.Begin(protocol.LogRecord).String("test", c.name).String("text", text).Addresses("stack", place).End()
	}
}

func (c *common) end() {
	if c.parent == nil {
		c.noteEnded(seam.Write)
	}
	c.ended = true
}

// noteEnded tells the explorer of a use of c.ended. It makes steps of those only if it finds that a log can meet the test's end.
//
//go:noinline because a step's backtrace leaves out the frame that reports an access.
func (c *common) noteEnded(op seam.Op) {
	if seam.Steered() {
		seam.Emit(seam.Event{Op: op, Kind: seam.Thread, Address: unsafe.Pointer(&c.ended), Value: 1})
	}
}

// helpers holds the return address of each call of Helper, filled from the start. It has no lock, which the explorer would take for a fence.
var helpers [1024]atomic.Uintptr

// Helper says that the calling function's lines are not where a test fails: those of its caller are.
//
//go:noinline
func (c *common) Helper() {
	var call [1]uintptr
	if !isShown() || runtime.Callers(2, call[:]) == 0 {
		return
	}
	for i := range helpers {
		if helpers[i].CompareAndSwap(0, call[0]) || helpers[i].Load() == call[0] {
			return
		}
	}
}

// place returns the caller's backtrace, from the first call that is made by neither a helper nor this package.
// If a subtest's function is itself a helper, that is the call of Run.
func (c *common) place(room *report.Stack) []uintptr {
	depth := runtime.Callers(2, room[:len(room)-len(c.creator)])
	stack := room[:depth]
	if sched.Current() == c.thread {
		stack = append(stack, c.creator[:]...)
	}
	for i, call := range stack {
		if name := functionAt(call); name != "" && !isMachinery(name) && !isHelper(name) {
			return stack[i:]
		}
	}
	return room[:depth]
}

func isMachinery(function string) bool {
	for _, prefix := range [...]string{"testing.", "testing/synctest.", "runtime.", "fmt.", "interlock/"} {
		if stringslite.HasPrefix(function, prefix) {
			return true
		}
	}
	number, isInit := stringslite.CutPrefix(function, "main.init.") // The last of those has called InterlockMain.
	return isInit && number[0] <= '9'
}

func isHelper(function string) bool {
	for i := 0; i < len(helpers) && helpers[i].Load() != 0; i++ {
		if functionAt(helpers[i].Load()) == function {
			return true
		}
	}
	return false
}
