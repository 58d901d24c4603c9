package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/semaphore"
)

func init() {
	kit.Add("pool-order", func() {
		p := semaphore.NewPool(1)
		var log kit.Log
		var threads kit.Threads
		arrive := func(name string, n int) {
			threads.Go(name, func() {
				p.Take(n)
				log.Add(name[0])
			})
			kit.Settle()
		}
		give := func(n int, reason string, wanted ...string) {
			p.Give(n)
			kit.Settle()
			log.Expect(reason, wanted...)
		}
		arrive("A", 3)
		arrive("B", 1)
		log.Expect("A wants 3 of the 1 permit, and B came after A", "")
		arrive("C", 2)
		arrive("D", 1)
		give(1, "A wants 3 of the 2 permits, and the others came after A", "")
		give(1, "A's 3 permits are there, and no more", "A")
		give(2, "B's permit is there, C wants 2 of the 1 left, and D came after C", "AB")
		give(2, "there is enough for both C and D", "ABCD", "ABDC")
		threads.Wait()
	})
	kit.Add("pool-barging", func() {
		p := semaphore.NewPool(0)
		var log kit.Log
		var threads kit.Threads
		threads.Go("sleeper", func() {
			p.Take(2)
			log.Add('s')
			p.Give(2)
		})
		kit.Settle()
		p.Give(2)
		p.Take(1)
		log.Expect("the sleeper came first", "s")
		threads.Wait()
	})
	kit.Add("pool-limit", func() {
		p, out := semaphore.NewPool(2), 0
		kit.Each(3, "taker", func(i int) {
			n := 1 + i/2
			p.Take(n)
			kit.Note(func() {
				out += n
				check.Assert(out <= 2, "more permits are out than the pool has")
			})
			kit.Dawdle()
			kit.Note(func() { out -= n })
			p.Give(n)
		})
		p.Take(2)
	})
}
