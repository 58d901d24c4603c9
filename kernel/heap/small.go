//go:build interlock

package heap

import "internal/runtime/atomic"

// A page of small objects is cut into slots of one size. Its last bytes record,
// backwards, the code address that allocated each.

const (
	granule  = 16
	maxSmall = 2032
	siteSize = 4
)

// slotSizes leave little of a page unused. Each has two classes, one for
// objects with pointers. The first size is no real one: see classFor.
var slotSizes = [...]uintptr{
	0, 16, 32, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 304, 368, 448, 496, 576, 672, 800, 1008, 1360, maxSmall,
}

// A class serves the small objects of one size.
type class struct {
	free    atomic.Uintptr // Zeroed slots, linked through their first words. Popped without the lock.
	size    uintptr
	slots   uintptr // In a page.
	inverse uintptr // 2³²/size, rounded up.
	unswept uint32  // Pages in which the last collection left room, linked through page.link.
	_       [28]byte
}

var (
	classes   [2 * len(slotSizes)]class
	sizeIndex [maxSmall/granule + 1]uint8 // From a size in granules to twice its place in slotSizes.
)

// classFor returns a class whose list is always empty until initClasses has run.
func classFor(size uintptr, pointers bool) *class {
	i := sizeIndex[(size+granule-1)/granule]
	if pointers {
		i++
	}
	return &classes[i]
}

func initClasses() {
	for i := len(classes) - 1; i >= 2; i-- {
		c, size := &classes[i], slotSizes[i/2]
		c.size, c.slots, c.inverse = size, pageSize/(size+siteSize), 1<<32/size+1
		for granules := range size/granule + 1 {
			sizeIndex[granules] = uint8(i &^ 1)
		}
	}
}

// slotAt returns the number of the slot at an address, without dividing.
func (c *class) slotAt(address uintptr) uintptr { return address % pageSize * c.inverse >> 32 }

func siteOf(address, slot uintptr) *uint32 {
	return (*uint32)(pointer(address | (pageSize - 1) + 1 - siteSize*(slot+1)))
}

// refill puts the free slots of one more page on a class's list.
func refill(size uintptr, pointers bool) {
	flags := lock()
	if sizeIndex[0] == 0 {
		initClasses()
	}
	if c := classFor(size, pointers); c.free.Load() == 0 {
		if c.unswept == 0 && heap.used >= heap.goal {
			collect()
		}
		if n := uintptr(c.unswept); n != 0 {
			c.unswept = pageAt(n).link
			c.sweep(n)
		} else {
			c.addPage(pointers)
		}
	}
	unlock(flags)
}

// sweep frees the slots of a page that the last collection did not mark.
func (c *class) sweep(n uintptr) {
	var first, count uintptr
	for p, i := pageAt(n), c.slots; i > 0; i-- {
		if !p.marked.has(i - 1) {
			slot := addressOf(n) + (i-1)*c.size
			zero(slot, c.size)
			*word(slot), first = first, slot
			count++
		}
	}
	c.offer(first, count)
}

func (c *class) addPage(pointers bool) {
	n, dirty := takePages(1)
	*pageAt(n) = page{state: small, pointers: pointers, class: c, size: c.size}
	first, size := addressOf(n), c.size
	if dirty {
		zero(first, c.slots*size)
	}
	for slot, last := first, first+(c.slots-1)*size; slot < last; slot += size {
		*word(slot) = slot + size
	}
	c.offer(first, c.slots)
}

func (c *class) offer(first, count uintptr) {
	heap.live.add(count, c.size)
	heap.total.add(count, c.size)
	c.free.Store(first)
}

// unclaimed returns what lies on the free lists. The world must be stopped.
func unclaimed() (a amount) {
	for i := range classes {
		for slot := classes[i].free.Load(); slot != 0; slot = *word(slot) {
			a.add(1, classes[i].size)
		}
	}
	return a
}
