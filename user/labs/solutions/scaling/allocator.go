package scaling

import (
	"interlock/sync"
	"slices"
)

type Allocator struct{ lists []list }

type list struct {
	lock  sync.SpinLock
	pages []int
}

// take removes as many pages as share says, of the number that there are.
func (l *list) take(share func(int) int) []int {
	l.lock.Lock()
	defer l.lock.Unlock()
	keep := len(l.pages) - share(len(l.pages))
	taken := slices.Clone(l.pages[keep:])
	l.pages = l.pages[:keep]
	return taken
}

func one(n int) int  { return min(n, 1) }
func half(n int) int { return (n + 1) / 2 }

func (l *list) add(pages ...int) {
	l.lock.Lock()
	l.pages = append(l.pages, pages...)
	l.lock.Unlock()
}

func NewAllocator(pages, cpus int) *Allocator {
	a := &Allocator{make([]list, cpus)}
	for page := range pages {
		a.lists[page%cpus].add(page)
	}
	return a
}

// Alloc holds one lock at a time, so there is no order to get wrong.
func (a *Allocator) Alloc(cpu int) (page int, ok bool) {
	mine := &a.lists[cpu]
	if taken := mine.take(one); len(taken) > 0 {
		return taken[0], true
	}
	for i := 1; i < len(a.lists); i++ {
		if taken := a.lists[(cpu+i)%len(a.lists)].take(half); len(taken) > 0 {
			mine.add(taken[1:]...)
			return taken[0], true
		}
	}
	return 0, false
}

func (a *Allocator) Free(cpu, page int) { a.lists[cpu].add(page) }
