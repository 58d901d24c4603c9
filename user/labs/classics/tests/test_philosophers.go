package main

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/labs/classics"
	"interlock/user/labs/kit"
)

// A dinner is a table, and which of its forks are in use.
type dinner struct {
	scene
	table *classics.Table
	inUse [5]bool
}

func (d *dinner) eat(a, b int, meal func()) {
	d.table.PickUp(a, b)
	kit.Note(func() {
		check.Assert(!d.inUse[a] && !d.inUse[b], "a fork is in two hands")
		d.inUse[a], d.inUse[b] = true, true
	})
	meal()
	kit.Note(func() { d.inUse[a], d.inUse[b] = false, false })
	d.table.PutDown(a, b)
}

func init() {
	kit.Add("philosophers-apart", func() {
		d, first := dinner{table: classics.NewTable(5)}, kit.Choose(5)
		fork := func(i int) int { return (first + i) % 5 }
		d.eat(fork(0), fork(1), func() {
			d.arrive("neighbour", func() { d.eat(fork(1), fork(2), func() { d.log.Add('n') }) })
			d.arrive("stranger", func() { d.eat(fork(3), fork(4), func() { d.log.Add('s') }) })
			d.log.Expect("the stranger (s) must not have to wait for main or its neighbour", "s")
		})
		d.Wait()
	})
	kit.Add("philosophers-both", func() {
		d, leave := dinner{table: classics.NewTable(4)}, sync.NewSemaphore(0)
		meal := func() {
			d.log.Add('n')
			leave.Wait()
		}
		d.eat(1, 2, func() {
			d.arrive("left", func() { d.eat(0, 1, meal) })
			d.arrive("right", func() { d.eat(2, 3, meal) })
		})
		kit.Settle()
		d.log.Expect("both neighbours (n) can have their forks now", "nn")
		leave.Signal()
		leave.Signal()
		d.Wait()
	})
	kit.Add("philosophers-pair", func() {
		d := dinner{table: classics.NewTable(4)}
		forks := [...][2]int{{0, 1}, {0, 2}, {1, 3}}[kit.Choose(3)]
		kit.Each(2, "philosopher", func(i int) {
			for range 2 {
				d.eat(forks[i], forks[1-i], kit.Dawdle)
			}
		})
	})
	kit.Add("philosophers-round", func() {
		d := dinner{table: classics.NewTable(3)}
		kit.Each(3, "philosopher", func(i int) { d.eat(i, (i+1)%3, kit.Dawdle) })
	})
}
