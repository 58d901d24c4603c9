//go:build interlock

// Package runtime replaces Go's runtime. It holds what compiled code and the
// standard library call by name, and leaves threads, memory and the console to
// the kernel. It imports nothing of the kernel, so that every layer may import
// it; kernel.go lists the calls that it makes upward.
package runtime

import (
	"internal/abi"
	"internal/race"
	"unsafe"
)

// A g is the start of a kernel thread's record, at which R14 points.
type g struct {
	defers *_defer // Pending deferred calls, newest first.
	panics *_panic // Panics in progress, newest first.
	guard  uintptr // Function prologues compare SP with it.
}

func getg() *g // The compiler turns this into R14.

// G returns the running thread's record. It inlines to a read of R14.
func G() unsafe.Pointer { return unsafe.Pointer(getg()) }

// The compiler's views of an interface and a slice.
type (
	eface struct {
		_type *abi.Type
		data  unsafe.Pointer
	}
	iface struct {
		tab  *abi.ITab
		data unsafe.Pointer
	}
	slice struct {
		array    unsafe.Pointer
		len, cap int
	}
)

func unpack(v *any) *eface { return (*eface)(unsafe.Pointer(v)) }

// at turns an address into a pointer.
func at(addr uintptr) unsafe.Pointer { return unsafe.Add(nil, addr) }

// Compiled code tests these. False selects the instructions that every x86-64 has.
var x86HasAVX, x86HasFMA, x86HasPOPCNT, x86HasSSE41 bool

// The collector stops the world, so no write needs a barrier.
var writeBarrier struct{ _ [2]uint64 }

// runProgram runs every package's initialisers, then main.main.
//
//go:linkname runProgram
func runProgram() {
	keepLinkerTypes()
	initHashing()
	libraryIsAlone = race.Enabled
	for _, task := range firstmoduledata.inittasks {
		for i := range uintptr(task.count) {
			code := unsafe.Add(unsafe.Pointer(task), 8+8*i)
			libraryIsAlone = libraryIsAlone && !mayStartThreads(*(*uintptr)(code))
			(*(*func())(unsafe.Pointer(&code)))() // A func value points at a code pointer.
		}
	}
	libraryIsAlone = false
	mainMain()
}

//go:linkname mainMain main.main
func mainMain()
