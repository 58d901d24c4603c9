package main

import (
	"interlock/user/labs/kit"
	"interlock/user/labs/priority"
)

func init() {
	kit.Add("order-queue", func() {
		s := newScene()
		var m, unrelated priority.Mutex
		m.Lock(s.me)
		s.taker("unrelated", 20, &unrelated)
		for i, base := range [...]int{20, 40, 30, 40} {
			s.taker("ABCD"[i:i+1], base, &m)
		}
		s.log.Expect("only the unrelated mutex (u) is free", "u")
		m.Unlock(s.me)
		s.wait()
		s.log.Expect("A to D came in that order, with priorities 20, 40, 30 and 40", "uBDCA")
	})
	kit.Add("order-again", func() { compete(2, 2) })
	kit.Add("order-three", func() { compete(3, 1) })
}

func compete(threads, visits int) {
	var m priority.Mutex
	var room kit.Room
	kit.Each(threads, "thread", func(int) {
		me := priority.NewTask()
		for range visits {
			m.Lock(me)
			room.Visit()
			m.Unlock(me)
		}
	})
}
