package main

import (
	"interlock/user/labs/kit"
	"interlock/user/labs/scaling"
)

func init() {
	kit.Add("local-traffic", func() {
		const pages, cpus, warmUp, rounds = 256, 4, 5, 25
		l, traffic := ledger{scaling.NewAllocator(pages, cpus), make([]bool, pages)}, kit.WatchTraffic()
		kit.Alone(func() {
			for round := range warmUp + rounds {
				if round == warmUp {
					traffic.Handovers = 0
				}
				var held [4 * cpus]int
				for i := range held {
					traffic.CPU = i % cpus
					held[i] = l.mustAlloc(traffic.CPU)
				}
				for i, page := range held {
					traffic.CPU = i % cpus
					l.free(traffic.CPU, page)
				}
			}
		})
		expectHandovers(traffic, 8)
	})
	kit.Add("local-races", func() {
		l := ledger{scaling.NewAllocator(8, 2), make([]bool, 8)}
		kit.Each(2, "thread", func(int) {
			cpu := kit.Choose(2)
			if page, ok := l.alloc(cpu); ok {
				l.free(kit.Choose(2), page)
			}
			l.alloc(cpu)
		})
	})
}
