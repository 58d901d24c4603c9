//go:build interlock

// Package heap allocates memory and collects garbage.
//
// The heap is a range of addresses whose pages are mapped as they are needed. A
// page holds either small objects of one size, or part of one large object. The
// collector stops the world, and takes every word that could point into an
// object for a pointer to it (Boehm and Weiser, "Garbage Collection in an
// Uncooperative Environment", 1988). So it can stop a thread at any instruction.
// In the frames of a stack that wait for calls, it skips the variables that are dead.
//
// Everything here works from its zero state, and in any context.
package heap

import (
	"interlock/arch"
	"interlock/arch/seam"
	"unsafe"
)

var heap struct {
	// Guards the fields below, the page table and the size classes. It is taken
	// with interrupts off, and the collector holds it, so no CPU is ever stopped
	// half way through changing them.
	lock arch.RawLock

	top    uintptr // Pages that have an entry in the page table.
	mapped uintptr // Pages that have memory.
	used   uintptr // Pages that hold objects.
	goal   uintptr // Collect before more pages than this are used.

	// Where the searches for one free page, and for several, go on from.
	nextPage, nextRun uintptr

	// Slots count as allocated from when they are put on a free list.
	live, total amount
	collections uint64
}

// An amount is some objects and their size.
type amount struct{ objects, bytes uintptr }

func (a *amount) add(objects, size uintptr) {
	a.objects += objects
	a.bytes += objects * size
}

func lock() arch.Flags {
	flags := arch.DisableInterrupts()
	heap.lock.Lock()
	return flags
}

func unlock(flags arch.Flags) {
	heap.lock.Unlock()
	arch.RestoreInterrupts(flags)
}

func pointer(address uintptr) unsafe.Pointer { return unsafe.Add(nil, address) }
func word(address uintptr) *uintptr          { return (*uintptr)(pointer(address)) }
func zero(address, size uintptr)             { clear(unsafe.Slice((*byte)(pointer(address)), size)) }

//go:linkname zerobase runtime.zerobase
var zerobase uintptr

// Divert, if set, allocates in the heap's place. The explorer supplies its own
// arena, and nothing is collected meanwhile.
var Divert func(size, site uintptr) unsafe.Pointer

// Alloc returns size bytes of zeros, aligned to 16. The collector reads them
// only if pointers is set. site is the code address that Find will give.
// Context: any.
func Alloc(size uintptr, pointers bool, site uintptr) unsafe.Pointer {
	if Divert != nil && size != 0 {
		return Divert(size, site)
	}
	if size-1 >= maxSmall {
		if size == 0 {
			return unsafe.Pointer(&zerobase)
		}
		return allocLarge(size, pointers, site)
	}
	for {
		c := classFor(size, pointers)
		slot := c.free.Load()
		if slot == 0 {
			refill(size, pointers)
			continue
		}
		// A lock-free pop usually risks ABA: the slot leaves the list and comes back
		// with another successor. Here only the collector can bring it back, and it
		// will not while our registers point at it.
		if c.free.CompareAndSwap(slot, *word(slot)) {
			*word(slot) = 0
			*siteOf(slot, c.slotAt(slot)) = uint32(site)
			return announce(pointer(slot), size)
		}
	}
}

func allocLarge(size uintptr, pointers bool, site uintptr) unsafe.Pointer {
	flags := lock()
	object, dirty := claimLarge(size, pointers, site)
	unlock(flags)
	if dirty {
		zero(uintptr(object), size) // With interrupts on again.
	}
	return announce(object, size)
}

// OnAlloc, if set, hears of each new object in a watched build. The race detector forgets what was there.
var OnAlloc func(object unsafe.Pointer, size uintptr)

func announce(object unsafe.Pointer, size uintptr) unsafe.Pointer {
	if seam.Watched && OnAlloc != nil {
		return callOnAlloc(object, size)
	}
	return object
}

//go:noinline so that object is a pointer during the call, and not the integer that it was made from.
func callOnAlloc(object unsafe.Pointer, size uintptr) unsafe.Pointer {
	OnAlloc(object, size)
	return object
}

// claimLarge is not inlined, or the compiler could put off turning the page's
// number into a pointer until after the unlock, hiding it from the collector.
//
//go:noinline
func claimLarge(size uintptr, pointers bool, site uintptr) (object unsafe.Pointer, dirty bool) {
	count := (size-1)/pageSize + 1
	if heap.used+count > heap.goal {
		collect()
	}
	first, dirty := takePages(count)
	*pageAt(first) = page{state: large, pointers: pointers, size: size, site: uint32(site)}
	for n := first + 1; n < first+count; n++ {
		*pageAt(n) = page{state: tail, link: uint32(first)}
	}
	heap.live.add(1, size)
	heap.total.add(1, size)
	return pointer(addressOf(first)), dirty
}
