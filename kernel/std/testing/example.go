//go:build interlock

package testing

import (
	"interlock/arch/seam"
	"interlock/sched"
	"internal/abi"
	"os"
	"slices"
	"strings"
	_ "unsafe" // For go:linkname.
)

//go:linkname captureOutput os.captureOutput
var captureOutput func(to *os.File, text string)

// An InternalExample is an example that says what it prints.
type InternalExample struct {
	Name      string
	F         func()
	Output    string
	Unordered bool
}

// stdout is os.Stdout while an example runs. As in Go, what goes to an earlier value of that is no part of its output.
var stdout = *os.Stdout

var captured struct {
	guard sched.Guard // Guards the text.
	text  []byte
}

func capture(to *os.File, text string) {
	if to != &stdout {
		return
	}
	captured.guard.Lock()
	captured.text = append(captured.text, text...)
	captured.guard.Unlock()
}

// test runs the example as a test, which fails if it prints something else.
func (e InternalExample) test(t *T) {
	os.Stdout, captureOutput = &stdout, capture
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
