//go:build interlock

package std

import (
	"interlock/arch"
	"interlock/kernel/report"
	"internal/abi"
	_ "unsafe" // For go:linkname.
)

//go:linkname sigpanic runtime.sigpanic
func sigpanic()

// panicOnNil turns the use of a nil pointer into a call of sigpanic. The compiler
// checks for nil explicitly unless the access would fall in the first page.
func panicOnNil(frame *arch.Frame, address uintptr) bool {
	if address >= arch.PageSize || frame.PC < arch.PageSize {
		return false
	}
	frame.SP -= 8
	*arch.At[uintptr](frame.SP) = frame.PC + 1 // Backtraces look one byte before a return address.
	frame.PC = abi.FuncPCABIInternal(sigpanic)
	return true
}

// crash reports a panic that nothing recovered, or a fatal error.
//
//go:linkname crash
func crash(message string) {
	var stack report.Stack
	report.Fatal(report.Panic).Text(message).Newline().Text("In ").Caller().Text(":").Backtrace(stack.Here()).End("")
}

// BeforeExit, if set, hears of a call of os.Exit. It need not return.
var BeforeExit func(status int)

//go:linkname exit os.exit
func exit(status int) {
	if BeforeExit != nil {
		BeforeExit(status)
	}
	if status == 0 {
		finish()
	}
	var stack report.Stack
	report.Fatal(report.Panic).Caller().Text(" ended the program with exit status ").Int(status).Text(".").
		Backtrace(stack.Here()).End("")
}

//go:linkname fatal runtime.fatal
func fatal(why string)
