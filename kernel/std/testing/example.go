//go:build interlock

package testing

import (
	"interlock/arch/seam"
	"interlock/sched"
	"internal/abi"
	"slices"
	"strings"
	_ "unsafe" // For go:linkname.
)

//go:linkname captureOutput os.captureOutput
var captureOutput func(text string)

// An InternalExample is an example that says what it prints.
type InternalExample struct {
	Name      string
	F         func()
	Output    string
	Unordered bool
}

var captured struct {
	guard sched.Guard // Guards the text.
	text  []byte
}

func capture(text string) {
	captured.guard.Lock()
	captured.text = append(captured.text, text...)
	captured.guard.Unlock()
}

// test runs the example as a test, which fails if it prints something else.
func (e InternalExample) test(t *T) {
	captureOutput = capture
	e.F()
	seam.Note(seam.Inspect, seam.Nothing, nil) // A step, so that other threads may print before it or after.
	captureOutput = nil
	got, want := strings.TrimSpace(string(captured.text)), strings.TrimSpace(e.Output)
	if got == want || e.Unordered && slices.Equal(sortedLines(got), sortedLines(want)) {
		return
	}
	manner := ""
	if e.Unordered {
		manner = ", in any order"
	}
	t.failAt("it printed\n"+got+"\nand its comment wants"+manner+"\n"+want, []uintptr{abi.FuncPCABIInternal(e.F) + 1})
}

func sortedLines(text string) []string { return slices.Sorted(strings.SplitSeq(text, "\n")) }
