package main

import (
	"interlock/user/labs/kit"
	"interlock/user/labs/scaling"
)

func init() {
	kit.Add("batch-traffic", func() {
		const pages, cpus, taken = 256, 4, 208
		l, traffic := ledger{scaling.NewAllocator(pages, cpus), make([]bool, pages)}, kit.WatchTraffic()
		kit.Alone(func() {
			for range taken {
				traffic.CPU = 0
				l.mustAlloc(0)
				for traffic.CPU = 1; traffic.CPU < cpus; traffic.CPU++ {
					l.free(traffic.CPU, l.mustAlloc(traffic.CPU))
				}
			}
		})
		expectHandovers(traffic, 200)
	})
}
