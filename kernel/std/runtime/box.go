//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/sys"
	"unsafe"
)

// An interface holds a pointer to its value. These functions make that copy.

// staticuint64s holds each value of a byte, so that those need no allocation.
// It is in memory_amd64.s.
var staticuint64s [256]uint64

//go:linkname getStaticuint64s
func getStaticuint64s() *[256]uint64 { return &staticuint64s }

func convT(t *abi.Type, v unsafe.Pointer) unsafe.Pointer      { return box(sys.GetCallerPC(), t, v) }
func convTnoptr(t *abi.Type, v unsafe.Pointer) unsafe.Pointer { return box(sys.GetCallerPC(), t, v) }

func box(caller uintptr, t *abi.Type, v unsafe.Pointer) unsafe.Pointer {
	watchRead(caller, v, t.Size_)
	p := allocate(t.Size_, t.Pointers(), caller)
	memmove(p, v, t.Size_)
	return p
}

func convT16(v uint16) unsafe.Pointer { return convT64(uint64(v)) }
func convT32(v uint32) unsafe.Pointer { return convT64(uint64(v)) }

func convT64(v uint64) unsafe.Pointer {
	if v < uint64(len(staticuint64s)) {
		return unsafe.Pointer(&staticuint64s[v])
	}
	p := allocate(unsafe.Sizeof(v), false, 0)
	*(*uint64)(p) = v
	return p
}

func convTstring(v string) unsafe.Pointer {
	if v == "" {
		return unsafe.Pointer(&zeroVal)
	}
	p := allocate(unsafe.Sizeof(v), true, 0)
	*(*string)(p) = v
	return p
}

func convTslice(v []byte) unsafe.Pointer {
	if v == nil {
		return unsafe.Pointer(&zeroVal)
	}
	p := allocate(unsafe.Sizeof(v), true, 0)
	*(*[]byte)(p) = v
	return p
}
