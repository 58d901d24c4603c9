//go:build interlock && go1.27

package runtime

import (
	"internal/abi"
	"internal/runtime/maps"
	"unsafe"
)

// All that is particular to Go 1.27. Its twin is go126.go.

type typeTables struct {
	types, typedesclen, etypes uintptr
	itaboffset, itabsize       uintptr
	_                          uintptr
	gofunc                     uintptr
	_                          [4]uintptr
}

// compiledItab returns the method table that the compiler made for the pair, or nil.
func compiledItab(inter *abi.InterfaceType, t *abi.Type) *abi.ITab {
	m := &firstmoduledata
	for offset := uintptr(0); offset < m.itabsize; {
		tab := (*abi.ITab)(at(m.types + m.itaboffset + offset))
		if tab.Inter == inter && tab.Type == t {
			return tab
		}
		offset += uintptr(tab.Size())
	}
	return nil
}

//go:linkname reflectTypelinks reflect.compiledTypelinks
func reflectTypelinks() (types []*abi.Type, _ [][]*abi.Type) {
	m := &firstmoduledata
	for offset := uintptr(8); offset < m.typedesclen; {
		t := (*abi.Type)(at(m.types + offset))
		types = append(types, t)
		offset += (uintptr(t.DescriptorSize()) + 7) &^ 7
	}
	return types, nil
}

//go:linkname reflectGCData reflect.adjustAIXGCDataForRuntime
func reflectGCData(data *byte) *byte { return data }

// The maps' fast paths hash keys themselves, so these must agree with them.

func initHashing() { maps.AlgInit() }

//go:linkname bootstrapRand
func bootstrapRand() uint64 { return golden }

func memhash32(p unsafe.Pointer, seed uintptr) uintptr { return maps.MemHash32(*(*uint32)(p), seed) }
func memhash64(p unsafe.Pointer, seed uintptr) uintptr { return maps.MemHash64(*(*uint64)(p), seed) }

func hashBytes(p unsafe.Pointer, seed, size uintptr) uintptr { return maps.MemHash(p, seed, size) }
