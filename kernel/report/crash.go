package report

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/console"
)

// CatchCrashes makes findings of the failures that the layers below detect.
func CatchCrashes() {
	arch.OnCrash, arch.OnWatchdog, seam.OnMisuse = crash, timeout, misuse
	console.OnInterruptKey = stopOnInterruptKey
}

func crash(problem string, frame *arch.Frame) {
	var stack Stack
	f := Fatal(Panic).Text(problem)
	if frame == nil {
		f.Text(", in ").Caller().Text(".").Backtrace(stack.Here()).End("")
	}
	if address, ok := frame.FaultAddress(); ok {
		f.Text(" at address ").Hex(address)
	}
	f.Text(" in ").Caller().Text(" on CPU ").Int(arch.CPU()).Text(".").Backtrace(frame.Callers(stack[:]))
	f.Text("Exception ").Int(int(frame.Vector)).Text(", error code ").Hex(frame.ErrorCode).
		Text(", PC ").Hex(frame.PC).Text(", SP ").Hex(frame.SP).Text(".")
	f.End("The processor refused an instruction. Look for a bad unsafe pointer, or a race on a slice, string or interface.")
}

func misuse(kind seam.Kind, tag *seam.Tag, did, advice string) {
	var stack Stack
	here := stack.Here()
	f := Fatal(Misuse).Caller().Text(" ").Text(did)
	if tag != nil {
		f.Text(" ").Object(kind, tag, here)
	}
	f.Text(".").At(here).End(advice)
}
