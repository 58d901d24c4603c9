//go:build interlock

package heap

import (
	"interlock/arch"
	"math/bits"
	"unsafe"
)

// Between collections the heap may double, and may always grow by this many pages.
const minGrowth = 4 << 20 / pageSize

// Collect frees every object that nothing points to.
// Context: any.
func Collect() {
	if Divert != nil {
		return
	}
	flags := lock()
	collect()
	unlock(flags)
}

// collect takes no lock but the page allocator's, which StopOthers leaves free:
// the stopped CPUs may hold any other.
func collect() {
	if heap.top == 0 { // The first allocation, perhaps before there are threads.
		setGoal(0)
		return
	}
	arch.StopOthers()
	forgetFreeSlots()
	rootBytes := markRoots()
	settleWatches()
	reclaimPages()
	setGoal(rootBytes / pageSize)
	trim(heap.goal - heap.used)
	heap.collections++
	arch.ResumeOthers()
}

// setGoal spaces collections in proportion to their work, as far as RAM allows.
func setGoal(rootPages uintptr) {
	growth, room := max(heap.used+rootPages, minGrowth), spare()
	if room > 2*minGrowth {
		room -= room / 4 // Garbage must not crowd out new stacks.
	}
	heap.goal = heap.used + min(growth, room)
}

// forgetFreeSlots empties the free lists and the marks. Sweeping will find those slots again.
func forgetFreeSlots() {
	unused := unclaimed()
	heap.total.objects -= unused.objects
	heap.total.bytes -= unused.bytes
	for i := range classes {
		classes[i].free.Store(0)
		classes[i].unswept = 0
	}
	for n := range heap.top {
		pageAt(n).marked = bitmap{}
	}
}

//go:linkname globals runtime.globals
func globals() (data, dataEnd, bss, bssEnd uintptr)

//go:linkname eachLive runtime.eachLive
func eachLive(task unsafe.Pointer, sp, bp, top uintptr, atCall bool, visit func(start, end uintptr))

// markRoots marks all that the variables, stacks and registers lead to, and returns their size.
func markRoots() (size uintptr) {
	visit := func(start, end uintptr) {
		scan(start, end)
		size += end - start
	}
	data, dataEnd, bss, bssEnd := globals()
	visit(data, dataEnd)
	visit(bss, bssEnd)
	arch.EachRoot(visit, func(s arch.StackView) {
		eachLive(unsafe.Pointer(s.Task), s.SP, s.BP, s.Top, s.AtCall, scan)
		size += s.Top - s.SP
	})
	markWatches()
	drain()
	return size
}

// greyPages lists the pages that have grey objects. Since the list and the
// colours are in the page table, marking needs no memory of its own.
var greyPages uint32

// scan marks every object that a word between two addresses points into.
func scan(start, end uintptr) {
	size := heap.top * pageSize
	for at := (start + 7) &^ 7; at+8 <= end; at += 8 {
		if address := *word(at); address-heapStart < size {
			mark(address)
		}
	}
}

func mark(address uintptr) {
	n, slot := locate(address)
	p := pageAt(n)
	if n == 0 || p.marked.has(slot) {
		return
	}
	p.marked.set(slot)
	if p.pointers {
		p.grey.set(slot)
		if !p.queued {
			p.queued, p.link, greyPages = true, greyPages, uint32(n)
		}
	}
}

// drain scans grey objects until there are none.
func drain() {
	for greyPages != 0 {
		p, base := pageAt(uintptr(greyPages)), addressOf(uintptr(greyPages))
		greyPages, p.queued = p.link, false
		for i := range p.grey {
			for grey := &p.grey[i]; *grey != 0; {
				start := base + uintptr(64*i+bits.TrailingZeros64(*grey))*p.size
				*grey &= *grey - 1
				scan(start, start+p.size)
			}
		}
	}
}

// reclaimPages frees the pages with no marks, and leaves those with some to be swept on demand.
func reclaimPages() {
	heap.live, heap.used, heap.nextPage, heap.nextRun = amount{}, 0, 0, 0
	for n := range heap.top {
		p := pageAt(n)
		switch count := p.marked.count(); {
		case p.state <= idle:
		case p.state == tail && pageAt(uintptr(p.link)).state == large:
			heap.used++
		case count == 0:
			p.state = idle
		default:
			heap.used++
			heap.live.add(count, p.size)
			if p.state == small && count < p.class.slots {
				p.link, p.class.unswept = p.class.unswept, uint32(n)
			}
		}
	}
}

func (b *bitmap) count() (n uintptr) {
	for _, w := range b {
		if w != 0 {
			n += uintptr(bits.OnesCount64(w))
		}
	}
	return n
}
