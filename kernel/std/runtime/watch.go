//go:build interlock

package runtime

import (
	"internal/race"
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

// inKernel goes by the function's name. It must agree with the lists in tools/image/toolchain.go.
func inKernel(pc uintptr) bool {
	f := findFunc(pc)
	switch {
	case f == nil:
		return true
	case f.nameStarts("interlock/"):
		return !f.nameStarts("interlock/user/catalogue") && !(f.nameStarts("interlock/sync.") && watchesPrimitives())
	case f.nameStarts("internal/"):
		return !f.nameStarts("internal/twin/") && !f.nameStarts("internal/reflectlite.")
	}
	return f.nameStarts("runtime.") || f.nameStarts("sync.") || f.nameStarts("type:")
}

// nameStarts compares byte by byte, since == on strings would come back here.
func (f *funcInfo) nameStarts(prefix string) bool {
	name := firstmoduledata.funcnametab[f.nameOffset:]
	for i := range len(prefix) {
		if name[i] != prefix[i] {
			return false
		}
	}
	return true
}

// isProgram reports whether pc is in a file of the user's, or of a program that comes with the kernel.
//
//go:linkname isProgram
func isProgram(pc uintptr) bool {
	f := findFunc(pc)
	if f == nil {
		return false
	}
	file, _ := f.fileLine(pc)
	return file[0] == '/' || f.nameStarts("interlock/user/catalogue")
}

// isConstant reports whether an address is in the image's read-only part, where nothing can race.
//
//go:linkname isConstant
func isConstant(address unsafe.Pointer) bool {
	m := &firstmoduledata // Code, constants and types come first, and then the tables that describe the code.
	return uintptr(address) >= m.text && uintptr(address) < uintptr(unsafe.Pointer(unsafe.SliceData(m.pclntable)))
}

func watchRead(pc uintptr, address unsafe.Pointer, size uintptr) {
	if race.Enabled && size != 0 && address != nil && !isConstant(address) && watched(pc) {
		asanread(address, size)
	}
}

func watchWrite(pc uintptr, address unsafe.Pointer, size uintptr) {
	if race.Enabled && size != 0 && address != nil && watched(pc) {
		asanwrite(address, size)
	}
}
