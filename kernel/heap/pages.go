//go:build interlock

package heap

import (
	"interlock/arch"
	"unsafe"
)

const (
	pageSize = arch.PageSize

	heapStart  = 0x00c0_0000_0000 // Few integers look like addresses here.
	maxPages   = 1 << 26          // 256 GiB of addresses, so that holes do no harm.
	tableStart = heapStart + maxPages*pageSize
)

type state uint8

const (
	unmapped state = iota
	idle           // Mapped, but free.
	small          // Slots of one class.
	large          // The start of a large object.
	tail           // The rest of one.
)

// A page is an entry of the page table, which the collector does not scan.
// Page 0 is never used, so that 0 can end a list.
type page struct {
	state    state
	pointers bool
	queued   bool   // It is on the collector's list of pages with grey objects.
	link     uint32 // The next page in that list or in a class's; for a tail, its object's first page.
	site     uint32 // Of a large object.
	size     uintptr
	class    *class
	watches  *watch

	// By slot; a large object is slot 0. Grey objects are marked, and have yet to be scanned.
	marked, grey bitmap
}

type bitmap [pageSize / granule / 64]uint64

func (b *bitmap) has(i uintptr) bool { return b[i/64%4]>>(i%64)&1 != 0 }
func (b *bitmap) set(i uintptr)      { b[i/64%4] |= 1 << (i % 64) }

func pageAt(n uintptr) *page      { return (*page)(pointer(tableStart + n*unsafe.Sizeof(page{}))) }
func addressOf(n uintptr) uintptr { return heapStart + n*pageSize }

// locate returns the page and the slot of the object that an address lies in.
// The page is 0 if there is none. A free slot counts as an object.
func locate(address uintptr) (n, slot uintptr) {
	n = (address - heapStart) / pageSize
	if n >= heap.top {
		return 0, 0
	}
	switch p := pageAt(n); p.state {
	case small:
		slot = p.class.slotAt(address)
		if slot < p.class.slots {
			return n, slot
		}
	case large:
		return n, 0
	case tail:
		return uintptr(p.link), 0
	}
	return 0, 0
}

// spare returns how many more pages the heap could use. It leaves some RAM for
// stacks, which cannot wait for a collection when they grow.
func spare() uintptr {
	free, total := arch.Memory()
	pages, kept := free/pageSize+heap.mapped-heap.used, total/pageSize/32
	return pages - min(pages, kept)
}

// takePages returns the first of count free pages in a row, all mapped. They
// hold zeros unless they are dirty.
func takePages(count uintptr) (first uintptr, dirty bool) {
	if count > spare() {
		collect()
		if count > spare() {
			exhausted()
		}
	}
	first = findRun(count)
	if free, _ := arch.Memory(); count > 1 && free/pageSize < 2*count {
		arch.StopOthers() // Idle pages elsewhere may hold the RAM that these need.
		trim(0)
		arch.ResumeOthers()
	}
	for n := first; n < first+count; n++ {
		if pageAt(n).state == idle {
			dirty = true
		} else {
			mustMap(addressOf(n))
			heap.mapped++
		}
	}
	heap.used += count
	return first, dirty
}

// findRun finds free pages by next fit, and extends the table if it has to.
// Each collection sends the search back to the start.
func findRun(count uintptr) (first uintptr) {
	next := &heap.nextRun
	if count == 1 {
		next = &heap.nextPage
	}
	first = max(*next, 1)
	for n := first; n < first+count; n++ {
		for n >= heap.top {
			extendTable()
		}
		if pageAt(n).state > idle {
			first = n + 1
		}
	}
	*next = first + count
	return first
}

func extendTable() {
	if heap.top == maxPages {
		exhausted()
	}
	heap.top++
	if end := uintptr(unsafe.Pointer(pageAt(heap.top))) - 1; end%pageSize < unsafe.Sizeof(page{}) {
		mustMap(end &^ (pageSize - 1))
	}
}

// trim gives back all idle pages but the lowest keep. The world must be stopped,
// and resuming it flushes the TLBs.
func trim(keep uintptr) {
	for n := heap.top; heap.mapped-heap.used > keep; n-- {
		if p := pageAt(n - 1); p.state == idle {
			arch.Unmap(addressOf(n - 1))
			p.state = unmapped
			heap.mapped--
		}
	}
}

func mustMap(address uintptr) {
	if !arch.Map(address) {
		exhausted()
	}
}

func exhausted() {
	arch.Crash("out of memory: what the program keeps and now asks for does not fit in the heap (--ram gives it more)")
}
