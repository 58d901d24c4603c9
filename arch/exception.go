package arch

// The exceptions that we treat specially (SDM vol. 3, "Exception and Interrupt Reference").
const (
	vectorNMI         = 2
	vectorDoubleFault = 8
	vectorProtection  = 13
	vectorPageFault   = 14
)

var exceptionNames = [firstInterrupt]string{
	0:                 "divide error",
	1:                 "debug trap",
	3:                 "breakpoint",
	6:                 "invalid instruction",
	vectorDoubleFault: "double fault",
	12:                "stack fault",
	vectorProtection:  "general protection fault",
	vectorPageFault:   "page fault",
	16:                "x87 floating-point error",
	17:                "alignment check",
	18:                "machine check",
	19:                "SIMD floating-point error",
}

// OnPageFault may mend a page fault by changing the frame, and reports whether
// it did. The runtime turns the use of a nil pointer into a Go panic this way.
var OnPageFault func(frame *Frame, address uintptr) bool

func exception(frame *Frame) {
	if OnException != nil && OnException(frame) {
		return
	}
	switch frame.Vector {
	case vectorNMI:
		nonMaskableInterrupt(frame)
		return
	case vectorPageFault:
		if OnPageFault != nil && OnPageFault(frame, faultAddress()) {
			return
		}
	}
	name := exceptionNames[frame.Vector]
	if name == "" {
		name = "unknown exception"
	}
	OnCrash(name, frame)
}

// FaultAddress returns the address that could not be reached, if f is a page fault's.
func (f *Frame) FaultAddress() (address uintptr, isPageFault bool) {
	return faultAddress(), f.Vector == vectorPageFault
}
