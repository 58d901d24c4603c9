//go:build interlock

package std

import (
	"errors"
	"interlock/kernel/report"
	"internal/stringslite"
	"runtime"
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

// refuse is Lacks for a call that can return an error. While a library is being initialised it
// gets that error instead, since many look for a host name or a program that they can do without.
//
//go:linkname refuse
func refuse(call string) error {
	var stack report.Stack
	inner := ""
	for _, returnTo := range stack.Here() {
		name := functionAround(returnTo)
		if name == "runtime.runProgram" && !stringslite.HasPrefix(inner, "main.") {
			return errors.New("Interlock does not have " + call)
		}
		inner = name
	}
	Lacks(call)
	return nil
}

// functionAround names the function that holds a return address, and not one that was inlined there.
func functionAround(returnTo uintptr) string {
	if f := runtime.FuncForPC(returnTo - 1); f != nil {
		return runtime.FuncForPC(f.Entry()).Name()
	}
	return ""
}
