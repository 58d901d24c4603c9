// The tests of the scaling lab. The grader uses its own copy.
package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"strconv"
)

func main() { kit.Main() }

func expectHandovers(traffic *kit.Traffic, most int) {
	check.Assert(traffic.Handovers <= most, "locks passed between CPUs "+strconv.Itoa(traffic.Handovers)+" times, and the limit is "+strconv.Itoa(most))
}

type allocator interface {
	Alloc(cpu int) (page int, ok bool)
	Free(cpu, page int)
}

// A ledger knows which of an allocator's pages have an owner.
type ledger struct {
	allocator
	owned []bool
}

func (l *ledger) alloc(cpu int) (page int, ok bool) {
	page, ok = l.Alloc(cpu)
	if ok {
		kit.Note(func() {
			check.Assert(page >= 0 && page < len(l.owned), "there is no such page")
			check.Assert(!l.owned[page], "a page has two owners")
			l.owned[page] = true
		})
	}
	return page, ok
}

// mustAlloc is for a caller that runs alone, while a page is free.
func (l *ledger) mustAlloc(cpu int) int {
	page, ok := l.alloc(cpu)
	check.Assert(ok, "Alloc failed, although a page is free")
	return page
}

func (l *ledger) free(cpu, page int) {
	kit.Note(func() { l.owned[page] = false })
	l.Free(cpu, page)
}
