//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/gc"
	"internal/runtime/sys"
	"unsafe"
)

func makeslice(t *abi.Type, length, capacity int) unsafe.Pointer {
	size, ok := arraySize(t, capacity)
	if !ok || uint(length) > uint(capacity) {
		if _, ok := arraySize(t, length); !ok {
			panicmakeslicelen()
		}
		panicmakeslicecap()
	}
	return allocate(size, t.Pointers(), sys.GetCallerPC())
}

func makeslice64(t *abi.Type, length, capacity int64) unsafe.Pointer {
	return makeslice(t, int(length), int(capacity))
}

func makeslicecopy(t *abi.Type, length, fromLength int, from unsafe.Pointer) unsafe.Pointer {
	to := makeslice(t, length, length)
	slicecopy(to, length, from, fromLength, t.Size_)
	return to
}

func slicecopy(to unsafe.Pointer, toLength int, from unsafe.Pointer, fromLength int, width uintptr) int {
	return copyElements(sys.GetCallerPC(), to, from, min(toLength, fromLength), width)
}

func copyElements(caller uintptr, to, from unsafe.Pointer, n int, width uintptr) int {
	watchRead(caller, from, uintptr(n)*width)
	watchWrite(caller, to, uintptr(n)*width)
	memmove(to, from, uintptr(n)*width)
	return n
}

func typedslicecopy(t *abi.Type, to unsafe.Pointer, toLength int, from unsafe.Pointer, fromLength int) int {
	return copyElements(sys.GetCallerPC(), to, from, min(toLength, fromLength), t.Size_)
}

// growslice moves a slice to a larger array, for append to add elements to it.
// Capacities are those of Go's own runtime, since programs print them.
func growslice(old unsafe.Pointer, length, oldCapacity, added int, t *abi.Type) slice {
	return grow(sys.GetCallerPC(), old, length, oldCapacity, added, t)
}

func grow(caller uintptr, old unsafe.Pointer, length, oldCapacity, added int, t *abi.Type) slice {
	if _, ok := arraySize(t, length); !ok {
		panic(errorString("growslice: len out of range"))
	}
	if t.Size_ == 0 {
		return slice{unsafe.Pointer(&zerobase), length, length}
	}
	capacity := oldCapacity
	switch {
	case length > 2*capacity:
		capacity = length
	case capacity < 256:
		capacity *= 2
	}
	for capacity < length {
		capacity += capacity/4 + 192
	}
	capacity = roundCapacity(capacity, t.Size_, t.Pointers())
	watchRead(caller, old, uintptr(length-added)*t.Size_)
	array := allocate(uintptr(capacity)*t.Size_, t.Pointers(), caller)
	memmove(array, old, uintptr(length-added)*t.Size_)
	return slice{array, length, capacity}
}

// roundCapacity returns how many elements Go's allocator makes room for when asked for n.
func roundCapacity(n int, width uintptr, pointers bool) int {
	size, header := uintptr(n)*width, uintptr(0)
	if size > gc.MaxSmallSize-gc.MallocHeaderSize {
		return int((size + gc.PageSize - 1) &^ (gc.PageSize - 1) / width)
	}
	if pointers && size > gc.MinSizeForMallocHeader {
		header = gc.MallocHeaderSize
	}
	class := gc.SizeToSizeClass8[(min(size+header, gc.SmallSizeMax)+7)/8]
	for uintptr(gc.SizeClassToSize[class]) < size+header {
		class++
	}
	return int((uintptr(gc.SizeClassToSize[class]) - header) / width)
}

// growsliceBuf is growslice with a buffer on the stack to use while the slice fits.
func growsliceBuf(old unsafe.Pointer, length, oldCapacity, added int, t *abi.Type, buf unsafe.Pointer, room int) slice {
	if length > room {
		return grow(sys.GetCallerPC(), old, length, oldCapacity, added, t)
	}
	capacity := min(room, roundCapacity(length, t.Size_, t.Pointers()))
	kept := uintptr(length-added) * t.Size_
	watchRead(sys.GetCallerPC(), old, kept)
	memmove(buf, old, kept)
	memclrNoHeapPointers(unsafe.Add(buf, kept), uintptr(capacity)*t.Size_-kept)
	return slice{buf, length, capacity}
}

// The compiler calls these when a slice that began on the stack is about to escape.

func moveSlice(t *abi.Type, old unsafe.Pointer, length, capacity int) (unsafe.Pointer, int, int) {
	return moveArray(old, capacity, capacity, t.Size_, t.Pointers()), length, capacity
}

func moveSliceNoScan(width uintptr, old unsafe.Pointer, length, capacity int) (unsafe.Pointer, int, int) {
	return moveArray(old, capacity, capacity, width, false), length, capacity
}

func moveSliceNoCap(t *abi.Type, old unsafe.Pointer, length int) (unsafe.Pointer, int, int) {
	capacity := roundCapacity(length, t.Size_, t.Pointers())
	return moveArray(old, length, capacity, t.Size_, t.Pointers()), length, capacity
}

func moveSliceNoCapNoScan(width uintptr, old unsafe.Pointer, length int) (unsafe.Pointer, int, int) {
	capacity := roundCapacity(length, width, false)
	return moveArray(old, length, capacity, width, false), length, capacity
}

func moveArray(old unsafe.Pointer, length, capacity int, width uintptr, pointers bool) unsafe.Pointer {
	if old == nil {
		return nil
	}
	array := allocate(uintptr(capacity)*width, pointers, 0)
	memmove(array, old, uintptr(length)*width)
	return array
}

//go:linkname makeBytes internal/bytealg.MakeNoZero
func makeBytes(n int) []byte {
	if uintptr(n) > maxAlloc {
		panicmakeslicelen()
	}
	return make([]byte, n, roundCapacity(n, 1, false))
}
