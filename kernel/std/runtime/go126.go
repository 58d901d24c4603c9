//go:build interlock && !go1.27

package runtime

import (
	"internal/abi"
	"unsafe"
)

// All that is particular to Go 1.26. Its twin is go127.go.

type typeTables struct {
	types, etypes uintptr
	_             uintptr
	gofunc        uintptr
	_             [4]uintptr
	typelinks     []int32
	itablinks     []*abi.ITab
}

// compiledItab returns the method table that the compiler made for the pair, or nil.
func compiledItab(inter *abi.InterfaceType, t *abi.Type) *abi.ITab {
	for _, tab := range firstmoduledata.itablinks {
		if tab.Inter == inter && tab.Type == t {
			return tab
		}
	}
	return nil
}

//go:linkname reflectTypelinks reflect.typelinks
func reflectTypelinks() ([]unsafe.Pointer, [][]int32) {
	return []unsafe.Pointer{at(firstmoduledata.types)}, [][]int32{firstmoduledata.typelinks}
}

func initHashing() {}

func memhash32(p unsafe.Pointer, seed uintptr) uintptr { return mix(seed, uintptr(*(*uint32)(p))) }
func memhash64(p unsafe.Pointer, seed uintptr) uintptr { return mix(seed, *(*uintptr)(p)) }

func hashBytes(p unsafe.Pointer, seed, size uintptr) uintptr {
	var done, tail uintptr
	for ; done+8 <= size; done += 8 {
		seed = mix(seed, *(*uintptr)(unsafe.Add(p, done)))
	}
	for ; done < size; done++ {
		tail = tail<<8 | uintptr(*(*byte)(unsafe.Add(p, done)))
	}
	return mix(seed, tail<<8^size)
}
