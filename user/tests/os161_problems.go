package main

import (
	"interlock/arch/seam"
	"interlock/sync"
	"interlock/user/ktap"
	"sync/atomic"
)

// OS/161's two synchronisation problems, solved with semaphore sets.

func init() {
	add("os161: sp1, whale mating", whaleMating)
	add("os161: sp2, stoplight", stoplight)
}

func whaleMating(t *ktap.T) {
	const male, female, matchmaker, each = 0, 1, 2, 10
	var here, matched [2]sync.Semaphore
	var started, ended [3]atomic.Int32
	expect := func(matchmakers, matings int32) {
		for range 32 {
			jitter()
			ktap.Equal(t, "the matchmakers that have started", started[matchmaker].Load(), matchmakers)
			for role := range ended {
				ktap.Equal(t, "the whales of a role that have ended", ended[role].Load(), matings)
			}
		}
	}

	joinWhales := crowd(2*each, func(id int) {
		role := id % 2
		started[role].Add(1)
		here[role].Signal()
		matched[role].Wait()
		ended[role].Add(1)
	})
	ktap.Await(func() bool { return started[male].Load() == each && started[female].Load() == each })
	expect(0, 0)

	gate := sync.NewSemaphore(0)
	k := 1 + int32(seam.Random()%8)
	overlap := sync.NewBarrier(2)
	joinMatchmakers := crowd(each, func(int) {
		gate.Wait()
		number := started[matchmaker].Add(1)
		sync.AndWait(&here[male], &here[female])
		if number > each-2 {
			overlap.Wait() // The last two end only if two matings can go on at once.
		}
		sync.AndSignal(&matched[male], &matched[female])
		ended[matchmaker].Add(1)
	})
	sync.SetSignal(sync.Claim{Semaphore: gate, Amount: int(k)})
	ktap.Await(func() bool { return ended[male].Load()+ended[female].Load()+ended[matchmaker].Load() >= 3*k })
	expect(k, k)

	sync.SetSignal(sync.Claim{Semaphore: gate, Amount: each - int(k)})
	joinWhales()
	joinMatchmakers()
	expect(each, each)
}

// A crossing has four quadrants. A car takes all that it needs at once, so there is no gridlock.
type crossing struct {
	free      [4]*sync.Semaphore
	occupied  [4]atomic.Bool
	cars, out atomic.Int32
}

// drive crosses 1 quadrant to turn right, 2 to go straight and 3 to turn left, and calls inside in each.
func (c *crossing) drive(t *ktap.T, approach, length int, inside func()) {
	route := []int{approach, (approach + 3) % 4, (approach + 2) % 4}[:length]
	var needed []*sync.Semaphore
	for _, quadrant := range route {
		needed = append(needed, c.free[quadrant])
	}
	sync.AndWait(needed...)
	c.cars.Add(1)
	for i, quadrant := range route {
		t.Check(!c.occupied[quadrant].Swap(true), "two cars are in quadrant %d", quadrant)
		if i > 0 {
			c.leave(route[i-1])
		}
		inside()
	}
	c.cars.Add(-1)
	c.leave(route[length-1])
	c.out.Add(1)
}

func (c *crossing) leave(quadrant int) {
	c.occupied[quadrant].Store(false)
	c.free[quadrant].Signal()
}

func stoplight(t *ktap.T) {
	const cars = 64
	c := new(crossing)
	for quadrant := range c.free {
		c.free[quadrant] = sync.NewSemaphore(1)
	}
	green := sync.NewBarrier(cars)
	crowd(cars, func(int) {
		green.Wait()
		c.drive(t, int(seam.Random()%4), 1+int(seam.Random()%3), jitter)
	})()
	ktap.Equal(t, "the cars that left", c.out.Load(), cars)

	// Concurrency is forced, not sampled: four cars that turn right meet inside.
	meet := sync.NewBarrier(4)
	crowd(4, func(approach int) {
		c.drive(t, approach, 1, func() {
			meet.Wait()
			ktap.Equal(t, "the cars inside", c.cars.Load(), 4)
			meet.Wait()
		})
	})()
}
