package arch

import "interlock/arch/protocol"

// Interrupt vectors. Those below firstInterrupt are the processor's exceptions.
const (
	firstInterrupt = 32
	vectorIRQ      = protocol.VectorIRQ // The 24 pins of the I/O APIC.

	VectorTimer = protocol.VectorTimer // The local APIC's timer.
	VectorKick  = protocol.VectorKick  // Sent by another CPU, to make this one look at its run queue.

	vectorSpurious = 63
	vectorCount    = 64
)

// A Frame holds the registers of interrupted code. interrupt_amd64.s builds it.
type Frame struct {
	link callFrame     // Lets a backtrace pass through the interrupt.
	xmm  [16][2]uint64 // Go uses these everywhere, not only for floats.

	AX, BX, CX, DX, SI, DI, BP           uintptr
	R8, R9, R10, R11, R12, R13, R14, R15 uintptr

	Vector, ErrorCode uintptr

	// Pushed by the processor.
	PC, _ uintptr
	Flags Flags
	SP, _ uintptr
}

var handlers [vectorCount]func()

// Handle makes handler serve a vector. Handlers run with interrupts off, on the
// CPU's interrupt stack, in the name of whichever thread was interrupted.
func Handle(vector int, handler func()) { handlers[vector] = handler }

var (
	// OnInterrupt runs each handler. The scheduler counts interrupt context here.
	OnInterrupt func(vector int, handler func())

	// OnInterruptReturn runs after the handler, back on the thread's own stack
	// and with interrupts still off. It may switch threads.
	OnInterruptReturn func()
)

func interrupt(frame *Frame) {
	if frame.Vector == vectorSpurious {
		return // The APIC expects no acknowledgement of this one.
	}
	endOfInterrupt()
	if handler := handlers[frame.Vector]; handler != nil {
		OnInterrupt(int(frame.Vector), handler)
	}
}

func interruptReturn() { OnInterruptReturn() }

func firstStub() uintptr // in interrupt_amd64.s, like the two below
func stubs()
func enterInterrupt()
