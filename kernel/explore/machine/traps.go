//go:build interlock

package machine

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/report"
	"internal/abi"
	"internal/byteorder"
)

// stop is how the host, by NMIs, asks the search to end.
type stop struct {
	steps   uint64
	asked   int    // How many have come since
	askedAt uint64 // so many steps had begun.
}

// Stopping reports whether the host has asked for the result so far, or there is only room left to send it.
func (m *Machine) Stopping() bool { return m.stop.asked != 0 || m.LacksScratch() }

func exception(frame *arch.Frame) bool {
	m := theMachine
	if address, ok := frame.FaultAddress(); ok {
		if !m.begun || !m.Memory.Protects(address) || frame.ErrorCode&2 == 0 {
			return false
		}
		if !m.Memory.Unprotect(address) {
			if m.running == nil {
				arch.SetWritable(address, true)
			} else {
				m.endSchedule(TooMuchData)
			}
		}
		return true
	}
	switch {
	case frame.IsNMI():
		m.askToStop(frame)
		return true
	case frame.IsBreakpoint() && isEmptyLoop(m.Loops, frame.PC-1):
		frame.SP -= 8
		*arch.At[uintptr](frame.SP), frame.PC = frame.PC, abi.FuncPCABIInternal(spinForEver)
		return true
	}
	return false
}

// askToStop gives up on a step that has outlasted several NMIs. It is in a loop that touches no shared memory.
func (m *Machine) askToStop(frame *arch.Frame) {
	const patience = 4
	s := &m.stop
	if s.askedAt != s.steps {
		s.askedAt, s.asked = s.steps, 0
	}
	s.asked++
	if s.asked > patience && m.running != nil && m.Witness == nil {
		m.step.place = report.Stack{}
		frame.Callers(m.step.place[:])
		m.endSchedule(Hangs)
	}
}

// An empty loop never calls the seam, so a breakpoint turns it into a call of spinForEver.

func trapEmptyLoops(loops []byte) {
	const int3 = 0xcc
	arch.ProtectPages(false)
	for ; len(loops) > 0; loops = loops[4:] {
		*arch.At[byte](firstAddress(loops)) = int3
	}
	arch.ProtectPages(true)
}

func isEmptyLoop(loops []byte, pc uintptr) bool {
	for ; len(loops) > 0; loops = loops[4:] {
		if firstAddress(loops) == pc {
			return true
		}
	}
	return false
}

// firstAddress avoids encoding/binary, which is watched: a handler must not end a step.
func firstAddress(loops []byte) uintptr { return uintptr(byteorder.LEUint32(loops)) }

func spinForEver() {
	for {
		seam.Note(seam.Spin, seam.Nothing, nil)
	}
}
