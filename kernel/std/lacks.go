//go:build interlock

package std

import (
	"interlock/kernel/report"
	_ "unsafe" // For go:linkname.
)

// Lacks ends the run, because the program has made a call that needs more than the kernel has.
// It is the body of every function in a hollow package (tools/image/hollow.go).
//
//go:linkname Lacks
func Lacks(call string) {
	var stack report.Stack
	report.Fatal(report.Error).Caller().Text(" called ").Text(call).Text(", which Interlock does not have.").At(stack.Here()).
		End("Interlock has its own os and runtime, with no files, network, processes or cryptography. docs/go.md lists what is there.\n" +
			"Put a fake in that call's place, or choose other tests with --run.")
}
