//go:build interlock

package race

import (
	"interlock/arch"
	_ "unsafe" // For go:linkname.
)

// A place is the backtrace of an access. Code lies below 4 GiB, so half a word holds an address.
type place [11]uint32

// The library may make an access many calls away from the program, whose line is the
// one to report. So a place has only the nearest few of the calls that the program led to.
const innerCalls = 4

// here fills in the place of the access that is being made.
func (p *place) here() {
	var inner [innerCalls]uint32
	for frame := arch.FrameAbove(0); frame != 0; frame = arch.At[callFrame](frame).caller {
		returnTo := arch.At[callFrame](frame).returnTo
		if isProgramAt(returnTo) {
			copy(p[:], inner[:])
			fill(p[innerCalls:], frame)
			return
		}
		inner = [innerCalls]uint32{inner[1], inner[2], inner[3], uint32(returnTo)}
	}
	fill(p[:], arch.FrameAbove(0))
}

// sameCall reports whether two places are in one call of the program's, however they differ inside it.
func (p *place) sameCall(other *place) bool {
	type outerCalls = [len(p) - innerCalls]uint32
	return outerCalls(p[innerCalls:]) == outerCalls(other[innerCalls:])
}

// A callFrame is what BP points at.
type callFrame struct{ caller, returnTo uintptr }

func fill(pcs []uint32, frame uintptr) {
	clear(pcs)
	for i := 0; i < len(pcs) && frame != 0; i++ {
		f := arch.At[callFrame](frame)
		pcs[i], frame = uint32(f.returnTo), f.caller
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
