package main

import (
	"interlock/user/check"
	"interlock/user/labs/kit"
	"interlock/user/labs/peterson"
)

func init() {
	kit.AddSection("three-section", func() {
		l := new(peterson.ThreeLock)
		check.CriticalSection(3, l.Lock, l.Unlock)
	})
	kit.Add("three-buffers", func() {
		var l peterson.ThreeLock
		var room kit.Room
		first := kit.Choose(3)
		kit.Each(2, "thread", func(i int) {
			id := (first + i) % 3
			l.Lock(id)
			room.Visit()
			l.Unlock(id)
		})
	})
}
