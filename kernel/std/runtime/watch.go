//go:build interlock

package runtime

import (
	"internal/race"
	"internal/stringslite"
	"unsafe"
)

// In a watched build the compiler reports the program's own loads and stores.
// These report the ones that the runtime makes on the program's behalf.

//go:linkname asanread
func asanread(address unsafe.Pointer, size uintptr)

//go:linkname asanwrite
func asanwrite(address unsafe.Pointer, size uintptr)

//go:linkname watchesPrimitives interlock/kernel/std.watchesPrimitives
func watchesPrimitives() bool

// watched reports whether the checkers should hear of a call made at pc: they
// do not watch the kernel.
//
//go:linkname watched
func watched(pc uintptr) bool { return race.Enabled && !inKernel(pc) }

func inKernel(pc uintptr) bool {
	f := findFunc(pc)
	if f == nil {
		return true
	}
	name := cString(&firstmoduledata.funcnametab[f.nameOffset])
	if rest, ours := stringslite.CutPrefix(name, "interlock/"); ours {
		return !stringslite.HasPrefix(rest, "user/catalogue") && !(stringslite.HasPrefix(rest, "sync.") && watchesPrimitives())
	}
	return stringslite.HasPrefix(name, "runtime.") || stringslite.HasPrefix(name, "sync.") || stringslite.HasPrefix(name, "internal/")
}

func watchRead(pc uintptr, address unsafe.Pointer, size uintptr) {
	if race.Enabled && size != 0 && address != nil && watched(pc) {
		asanread(address, size)
	}
}

func watchWrite(pc uintptr, address unsafe.Pointer, size uintptr) {
	if race.Enabled && size != 0 && address != nil && watched(pc) {
		asanwrite(address, size)
	}
}
