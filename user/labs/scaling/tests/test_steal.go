package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/scaling"
)

func init() {
	kit.Add("steal-all", func() {
		const cpus = 4
		pages := [...]int{1, 3, 37}[kit.Choose(3)]
		l := ledger{scaling.NewAllocator(pages, cpus), make([]bool, pages)}
		kit.Alone(func() {
			for _, cpu := range [...]int{2, 0, 3, 1, 0} {
				l.drain(cpu)
				for page := range pages {
					l.free((cpu+page%2)%cpus, page)
				}
			}
		})
	})
	kit.Add("steal-pair", func() {
		pages, second := 1+kit.Choose(3), kit.Choose(2)
		l := ledger{scaling.NewAllocator(pages, 2), make([]bool, pages)}
		kit.Each(2, "thread", func(i int) {
			cpu := i * second
			page, ok := l.alloc(cpu)
			l.alloc(cpu)
			if ok {
				l.free(cpu, page)
			}
		})
		kit.Alone(func() { l.drain(0) })
	})
	kit.Add("steal-three", func() {
		l := ledger{scaling.NewAllocator(1, 3), make([]bool, 1)}
		kit.Each(3, "thread", func(cpu int) { l.alloc(cpu) })
		kit.Alone(func() { l.drain(0) })
	})
}

// drain takes every page that has no owner.
func (l *ledger) drain(cpu int) {
	free := 0
	for _, owned := range l.owned {
		if !owned {
			free++
		}
	}
	for range free {
		l.mustAlloc(cpu)
	}
	_, ok := l.alloc(cpu)
	check.Assert(!ok, "Alloc found a page, although none is free")
}
