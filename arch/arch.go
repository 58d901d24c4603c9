// Package arch is the x86-64 processor and the PC around it: atomic
// instructions, interrupts, paging, stacks, the APICs, the clock and the serial
// port. It knows nothing of scheduling, and calls upward only through the On…
// variables.
//
// "SDM" in the comments is Intel's Software Developer's Manual.
package arch

import "unsafe"

// Layout says where the linker put the parts of the image. boot.S fills it in.
type Layout struct {
	DataStart, DataEnd uintptr // Go's variables. What lies below them is read-only.
	End                uintptr
	start16, end16     uintptr // The real-mode code that starts the other CPUs.
}

var image Layout

// Image returns the layout of the running kernel.
func Image() Layout { return image }

// InitCPU makes the first CPU able to report its own faults.
func InitCPU(layout Layout) {
	image = layout
	initSerial()
	buildInterruptTable()
	cpus[0].loadTables()
}

// InitMachine finds and sets up the rest of the PC. AddMemory must come first.
func InitMachine() {
	tables := findTables()
	protectImage()
	addCPUs(tables.CPUs)
	// In this order. The firmware's timer may have raised the 8259's line by now, and
	// if the local APIC stopped listening first, QEMU would never see it fall again.
	initIOAPIC(tables)
	initLocalAPIC()
	calibrate(tables.TimerPort)
}

// OnCrash reports a failure that the kernel cannot survive, and does not
// return. The frame is nil unless the processor raised an exception.
var OnCrash func(problem string, frame *Frame)

// Crash ends the run because a limit was reached or the machine is unfit.
func Crash(problem string) { OnCrash(problem, nil) }

// PowerOff makes QEMU exit with status code<<1|1. Any other machine just halts.
func PowerOff(code byte) {
	const debugExitPort = 0xf4
	DisableInterrupts()
	out8(debugExitPort, code)
	for {
		halt()
	}
}

// At returns the T at an address that did not come from a Go pointer.
//
//go:nosplit because the page tables are walked with it, under the memory lock.
func At[T any](address uintptr) *T { return *(**T)(unsafe.Pointer(&address)) }

// Bytes returns size bytes of memory, starting at address.
func Bytes(address, size uintptr) []byte { return unsafe.Slice(At[byte](address), size) }
