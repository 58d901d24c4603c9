//go:build interlock && race

package runtime

import (
	"internal/bytealg"
	"internal/runtime/sys"
	"unsafe"
)

// Package internal/bytealg compares and searches bytes in assembly, which cannot
// be watched. In a watched build these take the place of its routines (see
// tools/image/toolchain.go). Each reports what it reads, and then has the work
// done by the routine's twin for strings, which never change.

//go:linkname memequalUnwatched
//go:noescape
func memequalUnwatched(a, b unsafe.Pointer, size uintptr) bool

// memequal is == on strings, and on arrays and structs that are too large to compare in line.
//
//go:linkname memequal
func memequal(a, b unsafe.Pointer, size uintptr) bool {
	// The compiler writes one function to compare each type of struct, for the kernel and the program alike.
	frame := framePointer()
	for findFunc(frame.returnPC).nameStarts("type:") {
		frame = frame.caller
	}
	watchRead(frame.returnPC, a, size)
	watchRead(frame.returnPC, b, size)
	return memequalUnwatched(a, b, size)
}

// watchBytes reports a read of b, and returns it as a string.
func watchBytes(caller uintptr, b []byte) string {
	watchRead(caller, unsafe.Pointer(unsafe.SliceData(b)), uintptr(len(b)))
	return asString(b)
}

//go:linkname compareBytes internal/bytealg.Compare
func compareBytes(a, b []byte) int {
	return bytealg.CompareString(watchBytes(sys.GetCallerPC(), a), watchBytes(sys.GetCallerPC(), b))
}

//go:linkname countByte internal/bytealg.Count
func countByte(b []byte, c byte) int { return bytealg.CountString(watchBytes(sys.GetCallerPC(), b), c) }

// A search reads no further than the end of the first match. It is made twice: to
// learn where that is, and again after the report, at which other threads may run.

//go:linkname indexByte internal/bytealg.IndexByte
func indexByte(b []byte, c byte) int {
	watchBytes(sys.GetCallerPC(), searched(b, bytealg.IndexByteString(asString(b), c), 1))
	return bytealg.IndexByteString(asString(b), c)
}

//go:linkname indexBytes internal/bytealg.Index
func indexBytes(b, part []byte) int {
	wanted := watchBytes(sys.GetCallerPC(), part)
	watchBytes(sys.GetCallerPC(), searched(b, bytealg.IndexString(asString(b), wanted), len(part)))
	return bytealg.IndexString(asString(b), wanted)
}

// searched returns the part of b up to the end of a match, or all of it if the index is -1.
func searched(b []byte, index, length int) []byte {
	if index < 0 {
		return b
	}
	return b[:index+length]
}
