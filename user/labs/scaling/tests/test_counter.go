package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/scaling"
)

func init() {
	kit.Add("counter-traffic", func() {
		const cpus, rounds = 4, 10
		c, traffic := scaling.NewCounter(cpus), kit.WatchTraffic()
		kit.Alone(func() {
			for i := range cpus * rounds {
				traffic.CPU = i % cpus
				c.Add(traffic.CPU, 1)
			}
		})
		expectHandovers(traffic, 0)
		check.Assert(c.Sum() == cpus*rounds, "an Add was lost")
	})
	kit.Add("counter-races", func() {
		c := scaling.NewCounter(2)
		var threads kit.Threads
		threads.GoEach(2, "adder", func(int) { c.Add(kit.Choose(2), 1) })
		c.Add(1, 10)
		sum := c.Sum()
		check.Assert(sum >= 10 && sum <= 12, "Sum left out an Add that had returned, or counted one twice")
		threads.Wait()
		check.Assert(c.Sum() == 12, "an Add was lost")
	})
}
