//go:build interlock

package race

import (
	"interlock/arch"
	_ "unsafe" // For go:linkname.
)

// A place is the backtrace of an access. Code lies below 4 GiB, so half a word holds an address.
type place [11]uint32

// here fills in the place of the access that is being made. The library may make it
// many calls away from the program, whose line is the one to report. So the place starts
// with the function that the program called.
func (p *place) here() {
	var called uintptr
	for frame := arch.FrameAbove(0); frame != 0; frame = arch.At[callFrame](frame).caller {
		if isProgramAt(arch.At[callFrame](frame).returnTo) {
			p.fill(called)
			return
		}
		called = frame
	}
	p.fill(arch.FrameAbove(0))
}

// sameCall reports whether two places are in one call of the program's, however they differ inside it.
func (p *place) sameCall(other *place) bool {
	return [len(p) - 1]uint32(p[1:]) == [len(p) - 1]uint32(other[1:])
}

// A callFrame is what BP points at.
type callFrame struct{ caller, returnTo uintptr }

func (p *place) fill(frame uintptr) {
	*p = place{}
	for i := 0; i < len(p) && frame != 0; i++ {
		f := arch.At[callFrame](frame)
		p[i], frame = uint32(f.returnTo), f.caller
	}
}

// Each access asks about several return addresses, and the linker's tables are slow to read.
var answers [1 << 12]struct {
	returnTo  uint32
	isProgram bool
}

func isProgramAt(returnTo uintptr) bool {
	a := &answers[returnTo%uintptr(len(answers))]
	if a.returnTo != uint32(returnTo) {
		a.returnTo, a.isProgram = uint32(returnTo), isProgram(returnTo-1)
	}
	return a.isProgram
}

//go:linkname isProgram runtime.isProgram
func isProgram(pc uintptr) bool
