//go:build interlock

// Package std joins the Go language to the kernel. A folder below it that has
// the name of a standard package replaces that package; docs/go.md has the map.
// This package defines the functions that those expect of a runtime, by giving
// its own their names with go:linkname.
package std

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/checks"
	"interlock/kernel/initrd"
	"interlock/kernel/report"
	_ "interlock/kernel/std/channel" // Defines the runtime's channel operations.
	_ "unsafe"                       // For go:linkname.
)

// Main runs the program on the calling thread: first the packages'
// initialisers, then main.main. Then it ends the run.
func Main() {
	arch.OnPageFault = panicOnNil
	runProgram()
	checks.MainReturns()
	finish()
}

// finish is the program's normal end. The explorer looks for leaks by itself.
func finish() {
	if initrd.Option("leaks") == "yes" && !seam.Steered() {
		checks.ReportLeaks()
	}
	report.Finish(report.OK)
}

//go:linkname runProgram runtime.runProgram
func runProgram()
