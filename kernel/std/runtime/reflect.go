//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/maps"
	"internal/runtime/sys"
	"unsafe"
)

// What packages reflect and internal/reflectlite expect of the runtime.
// Their channel operations are in interlock/kernel/std/channel.

//go:linkname reflectNameAt reflect.resolveNameOff
func reflectNameAt(_ unsafe.Pointer, offset int32) unsafe.Pointer { return resolveData(offset) }

//go:linkname liteNameAt internal/reflectlite.resolveNameOff
func liteNameAt(_ unsafe.Pointer, offset int32) unsafe.Pointer { return reflectNameAt(nil, offset) }

//go:linkname reflectTypeAt reflect.resolveTypeOff
func reflectTypeAt(_ unsafe.Pointer, offset int32) unsafe.Pointer { return resolveData(offset) }

//go:linkname liteTypeAt internal/reflectlite.resolveTypeOff
func liteTypeAt(_ unsafe.Pointer, offset int32) unsafe.Pointer { return reflectTypeAt(nil, offset) }

//go:linkname reflectCodeAt reflect.resolveTextOff
func reflectCodeAt(_ unsafe.Pointer, offset abi.TextOff) unsafe.Pointer { return codeAt(offset) }

//go:linkname reflectNew reflect.unsafe_New
func reflectNew(t *abi.Type) unsafe.Pointer { return newobject(t) }

//go:linkname liteNew internal/reflectlite.unsafe_New
func liteNew(t *abi.Type) unsafe.Pointer { return reflectNew(t) }

//go:linkname reflectNewArray reflect.unsafe_NewArray
func reflectNewArray(t *abi.Type, n int) unsafe.Pointer { return newarray(t, n) }

//go:linkname reflectAssert reflect.ifaceE2I
func reflectAssert(inter *abi.InterfaceType, v eface, to *iface) {
	*to = iface{assertE2I(inter, v._type), v.data}
}

//go:linkname liteAssert internal/reflectlite.ifaceE2I
func liteAssert(inter *abi.InterfaceType, v eface, to *iface) { reflectAssert(inter, v, to) }

//go:linkname reflectMoveBytes reflect.memmove
func reflectMoveBytes(to, from unsafe.Pointer, n uintptr) {
	copyElements(sys.GetCallerPC(), to, from, 1, n)
}

//go:linkname reflectMove reflect.typedmemmove
func reflectMove(t *abi.Type, to, from unsafe.Pointer) {
	copyElements(sys.GetCallerPC(), to, from, 1, t.Size_)
}

//go:linkname liteMove internal/reflectlite.typedmemmove
func liteMove(t *abi.Type, to, from unsafe.Pointer) {
	copyElements(sys.GetCallerPC(), to, from, 1, t.Size_)
}

//go:linkname reflectClear reflect.typedmemclr
func reflectClear(t *abi.Type, p unsafe.Pointer) {
	clearBytes(sys.GetCallerPC(), p, t.Size_)
}

//go:linkname reflectClearPart reflect.typedmemclrpartial
func reflectClearPart(_ *abi.Type, p unsafe.Pointer, _, size uintptr) {
	clearBytes(sys.GetCallerPC(), p, size)
}

//go:linkname reflectClearArray reflect.typedarrayclear
func reflectClearArray(t *abi.Type, p unsafe.Pointer, n int) {
	clearBytes(sys.GetCallerPC(), p, t.Size_*uintptr(n))
}

//go:linkname reflectCopy reflect.typedslicecopy
func reflectCopy(t *abi.Type, to, from slice) int {
	return copyElements(sys.GetCallerPC(), to.array, from.array, min(to.len, from.len), t.Size_)
}

//go:linkname reflectGrow reflect.growslice
func reflectGrow(t *abi.Type, old slice, added int) slice {
	grown := grow(sys.GetCallerPC(), old.array, old.len+added, old.cap, old.len+added-old.cap, t)
	grown.len = old.len
	return grown
}

//go:linkname reflectCheckSlice reflect.unsafeslice
func reflectCheckSlice(t *abi.Type, p unsafe.Pointer, n int) {
	if size, ok := arraySize(t, n); p == nil && n > 0 {
		panicunsafeslicenilptr()
	} else if !ok || uintptr(p)+size < size {
		panicunsafeslicelen()
	}
}

//go:linkname reflectHash reflect.typehash
func reflectHash(t *abi.Type, p unsafe.Pointer, seed uintptr) uintptr { return typehash(t, p, seed) }

//go:linkname reflectNotInHeap reflect.verifyNotInHeapPtr
func reflectNotInHeap(uintptr) bool { return true }

//go:linkname reflectMakeMap reflect.makemap
func reflectMakeMap(t *abi.MapType, hint int) *maps.Map { return makemap(t, hint, nil) }

//go:linkname reflectMapLen reflect.maplen
func reflectMapLen(m *maps.Map) int {
	return countKeys(sys.GetCallerPC(), m)
}

//go:linkname liteMapLen internal/reflectlite.maplen
func liteMapLen(m *maps.Map) int {
	return countKeys(sys.GetCallerPC(), m)
}

func countKeys(caller uintptr, m *maps.Map) int {
	if m == nil {
		return 0
	}
	watchRead(caller, unsafe.Pointer(m), 1)
	return int(m.Used())
}

//go:linkname reflectMapGet reflect.mapaccess
func reflectMapGet(t *abi.MapType, m *maps.Map, key unsafe.Pointer) unsafe.Pointer {
	elem, _ := lookUp(sys.GetCallerPC(), t, m, key, nil)
	return elem
}

//go:linkname reflectMapGetString reflect.mapaccess_faststr
func reflectMapGetString(t *abi.MapType, m *maps.Map, key string) unsafe.Pointer {
	elem, _ := lookUp(sys.GetCallerPC(), t, m, abi.NoEscape(unsafe.Pointer(&key)), nil)
	return elem
}

//go:linkname reflectMapSet reflect.mapassign0
func reflectMapSet(t *abi.MapType, m *maps.Map, key, elem unsafe.Pointer) {
	setKey(sys.GetCallerPC(), t, m, key, elem)
}

//go:linkname reflectMapSetString reflect.mapassign_faststr0
func reflectMapSetString(t *abi.MapType, m *maps.Map, key string, elem unsafe.Pointer) {
	setKey(sys.GetCallerPC(), t, m, abi.NoEscape(unsafe.Pointer(&key)), elem)
}

func setKey(caller uintptr, t *abi.MapType, m *maps.Map, key, elem unsafe.Pointer) {
	watchRead(caller, key, t.Key.Size_)
	watchRead(caller, elem, t.Elem.Size_)
	watchWrite(caller, unsafe.Pointer(m), 1)
	typedmemmove(t.Elem, mapassign(t, m, key), elem)
}

//go:linkname reflectMapDelete reflect.mapdelete
func reflectMapDelete(t *abi.MapType, m *maps.Map, key unsafe.Pointer) {
	removeKey(sys.GetCallerPC(), t, m, key)
}

//go:linkname reflectMapDeleteString reflect.mapdelete_faststr
func reflectMapDeleteString(t *abi.MapType, m *maps.Map, key string) {
	removeKey(sys.GetCallerPC(), t, m, abi.NoEscape(unsafe.Pointer(&key)))
}

//go:linkname reflectMapClear reflect.mapclear
func reflectMapClear(t *abi.MapType, m *maps.Map) {
	watchWrite(sys.GetCallerPC(), unsafe.Pointer(m), 1)
	m.Clear(t)
}

// These are in calls_amd64.s.

//go:linkname reflectcall
//go:noescape
func reflectcall(_ *abi.Type, fn, args unsafe.Pointer, argsSize, resultsOffset, frameSize uint32, regs *abi.RegArgs)
func spillArgs()
func unspillArgs()

// reserveStack grows the stack by at least size bytes, for reflectcall.
//
//go:noinline
func reserveStack(size int) byte {
	var frame [512]byte
	if size > 0 {
		frame[size%len(frame)] = reserveStack(size - len(frame))
	}
	return frame[0]
}
