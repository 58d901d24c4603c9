package main

import (
	"interlock/arch"
	"interlock/sched"
	"interlock/user/ktap"
	"runtime"
	"sync/atomic"
	"unsafe"
	"weak"
)

func init() {
	add("paging: page 0 is unmapped, and new pages hold zeros", pagesAreZeroed)
	add("stack: grows, above unmapped pages, and shrinks when its thread ends", stackGrowsAndShrinks)
	add("collector: sees a thread that is in an exception", collectorSeesFaultingThread)
}

func pagesAreZeroed(t *ktap.T) {
	t.Check(!arch.Mapped(0) && !arch.Mapped(arch.PageSize-1) && arch.Mapped(arch.PageSize), "page 0 is not the only hole")
	first := arch.ReserveAddresses(2 * arch.PageSize)
	for _, page := range []uintptr{first, first + arch.PageSize} { // The second gets the first one's memory.
		t.Check(!arch.Mapped(page) && arch.Map(page) && arch.Mapped(page), "cannot map %#x", page)
		bytes := arch.At[[arch.PageSize]byte](page)
		t.Check(*bytes == [arch.PageSize]byte{}, "a new page is not zero")
		for i := range bytes {
			bytes[i] = 0xff
		}
		arch.Unmap(page)
		t.Check(!arch.Mapped(page), "%#x is still mapped", page)
	}
}

// descend calls bottom with the address of a variable that is depth KiB down the stack.
//
//go:noinline
func descend(depth int, bottom func(address uintptr)) (sum int) {
	var pad [128]int
	pad[depth%len(pad)] = depth
	if depth == 0 {
		bottom(uintptr(unsafe.Pointer(&pad)))
		return 0
	}
	return descend(depth-1, bottom) + pad[depth%len(pad)]
}

func stackGrowsAndShrinks(t *ktap.T) {
	const depth = 2000
	stayOn(0)
	var deepest uintptr
	launch(0, sched.MaxPriority, func() {
		sum := descend(depth, func(address uintptr) {
			deepest = address
			t.Check(!arch.Mapped(address-16*arch.PageSize), "the pages below the stack are mapped")
			interruptMe(func() {})
		})
		ktap.Equal(t, "the sum of the frames' contents", sum, depth*(depth+1)/2)
	}).Join()
	t.Check(!arch.Mapped(deepest), "a thread that has ended keeps its deep stack")
}

var nowhere *int

// The victim's only pointer to its object is deep in its stack, and its CPU is
// on the exception stack when the other one collects.
func collectorSeesFaultingThread(t *ktap.T) {
	needTwoCPUs(t)
	stayOn(0)
	var faulting, collected atomic.Bool
	var watched weak.Pointer[[64]int]
	mend := arch.OnPageFault
	defer func() { arch.OnPageFault = mend }()
	arch.OnPageFault = func(frame *arch.Frame, address uintptr) bool {
		faulting.Store(true)
		busyUntil(collected.Load)
		return mend(frame, address)
	}
	victim := launch(1, 1, func() {
		defer func() { t.Check(recover() != nil, "the nil pointer did not panic") }()
		descend(20, func(uintptr) {}) // Growing the stack would record where it ends.
		sched.Sleep(sched.Millisecond)
		descend(8, func(uintptr) {
			object := new([64]int)
			watched = weak.Make(object)
			object[0] = *nowhere
			runtime.KeepAlive(object)
		})
	})
	busyUntil(faulting.Load)
	runtime.GC()
	t.Check(watched.Value() != nil, "the collector freed an object that a thread still holds")
	collected.Store(true)
	victim.Join()
}
