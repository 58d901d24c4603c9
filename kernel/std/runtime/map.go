//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/maps"
	"internal/runtime/sys"
	"unsafe"
)

// Maps are the stock internal/runtime/maps, which defines lookup and assignment
// under runtime's names. This file supplies the rest, and what that package needs.

//go:linkname mapaccess2
func mapaccess2(t *abi.MapType, m *maps.Map, key unsafe.Pointer) (unsafe.Pointer, bool)

//go:linkname mapassign
func mapassign(t *abi.MapType, m *maps.Map, key unsafe.Pointer) unsafe.Pointer

func makemap_small() *maps.Map { return maps.NewEmptyMap() }

func makemap(t *abi.MapType, hint int, m *maps.Map) *maps.Map {
	return maps.NewMap(t, uintptr(max(hint, 0)), m, maxAlloc)
}

func makemap64(t *abi.MapType, hint int64, m *maps.Map) *maps.Map { return makemap(t, int(hint), m) }

func mapaccess1_fat(t *abi.MapType, m *maps.Map, key, zero unsafe.Pointer) unsafe.Pointer {
	elem, _ := lookUp(sys.GetCallerPC(), t, m, key, zero)
	return elem
}

func mapaccess2_fat(t *abi.MapType, m *maps.Map, key, zero unsafe.Pointer) (unsafe.Pointer, bool) {
	return lookUp(sys.GetCallerPC(), t, m, key, zero)
}

// lookUp returns the address of a key's element, or else zero.
func lookUp(caller uintptr, t *abi.MapType, m *maps.Map, key, zero unsafe.Pointer) (unsafe.Pointer, bool) {
	watchRead(caller, key, t.Key.Size_)
	watchRead(caller, unsafe.Pointer(m), 1)
	if elem, ok := mapaccess2(t, m, key); ok {
		return elem, true
	}
	return zero, false
}

func mapdelete(t *abi.MapType, m *maps.Map, key unsafe.Pointer) {
	removeKey(sys.GetCallerPC(), t, m, key)
}

func removeKey(caller uintptr, t *abi.MapType, m *maps.Map, key unsafe.Pointer) {
	watchRead(caller, key, t.Key.Size_)
	watchWrite(caller, unsafe.Pointer(m), 1)
	m.Delete(t, key)
}

func mapclear(t *abi.MapType, m *maps.Map) {
	watchWrite(sys.GetCallerPC(), unsafe.Pointer(m), 1)
	m.Clear(t)
}

//go:linkname mapIterStart
func mapIterStart(t *abi.MapType, m *maps.Map, it *maps.Iter) {
	watchRead(sys.GetCallerPC(), unsafe.Pointer(m), 1)
	startRange(t, m, it)
}

//go:linkname mapIterNext
func mapIterNext(it *maps.Iter) {
	watchRead(sys.GetCallerPC(), unsafe.Pointer(it.Map()), 1)
	continueRange(it)
}

func rand32() uint32 { return uint32(rand()) }

//go:linkname mapsClone maps.clone
func mapsClone(m any) any {
	e := unpack(&m)
	watchRead(sys.GetCallerPC(), e.data, 1)
	e.data = unsafe.Pointer((*maps.Map)(e.data).Clone(e._type.MapType()))
	return m
}

//go:linkname mapsNilAssign internal/runtime/maps.errNilAssign
var mapsNilAssign error = plainError("assignment to entry in nil map")

//go:linkname mapsRand internal/runtime/maps.rand
func mapsRand() uint64 { return rand() }

//go:linkname mapsFatal internal/runtime/maps.fatal
func mapsFatal(why string) { fatal(why) }

//go:linkname mapsTypeName internal/runtime/maps.typeString
func mapsTypeName(t *abi.Type) string { return typeName(t) }

//go:linkname mapsNewObject internal/runtime/maps.newobject
func mapsNewObject(t *abi.Type) unsafe.Pointer { return newobject(t) }

//go:linkname mapsNewArray internal/runtime/maps.newarray
func mapsNewArray(t *abi.Type, n int) unsafe.Pointer { return newarray(t, n) }

//go:linkname mapsMove internal/runtime/maps.typedmemmove
func mapsMove(t *abi.Type, to, from unsafe.Pointer) { typedmemmove(t, to, from) }

//go:linkname mapsClear internal/runtime/maps.typedmemclr
func mapsClear(t *abi.Type, p unsafe.Pointer) { typedmemclr(t, p) }
