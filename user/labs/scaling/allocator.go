package scaling

import "interlock/sync"

// An Allocator hands out pages, which are numbered from 0.
type Allocator struct {
	// TODO: every CPU takes this one lock.
	lock sync.SpinLock
	free []int
}

// NewAllocator returns an allocator of so many pages, for so many CPUs. There may be fewer pages than CPUs.
func NewAllocator(pages, cpus int) *Allocator {
	a := new(Allocator)
	for page := range pages {
		a.free = append(a.free, page)
	}
	return a
}

// Alloc takes a page on behalf of a CPU, or returns false if it finds none.
func (a *Allocator) Alloc(cpu int) (page int, ok bool) {
	a.lock.Lock()
	defer a.lock.Unlock()
	if len(a.free) == 0 {
		return 0, false
	}
	last := len(a.free) - 1
	page, a.free = a.free[last], a.free[:last]
	return page, true
}

// Free gives a page back on behalf of a CPU, which need not be the one that took it.
func (a *Allocator) Free(cpu, page int) {
	a.lock.Lock()
	defer a.lock.Unlock()
	a.free = append(a.free, page)
}
