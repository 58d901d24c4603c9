package main

import (
	"interlock/sched"
	"interlock/user/check"
	"interlock/user/labs/classics"
	"interlock/user/labs/kit"
)

// A junction is a crossing, and which of its quadrants have a car.
type junction struct {
	scene
	crossing *classics.Crossing
	occupied [4]bool
}

type car struct {
	*junction
	driver       *sched.Thread
	from, length int
	moves        int
	parked       func() // Called in its first quadrant.
}

// quadrant returns the one at some step of the route from a side.
func quadrant(from, step int) int { return (from + 3*step) % 4 }

func (j *junction) drive(from, length int, parked func()) {
	c := &car{junction: j, driver: sched.Current(), from: from, length: length, parked: parked}
	j.crossing.Drive(c, from, length)
	check.Assert(c.moves == length+1, "Drive returned before the car had left")
}

func (c *car) Enter(q int) {
	check.Assert(c.moves < c.length && q == quadrant(c.from, c.moves), "the car has left its route")
	c.move(func() {
		check.Assert(!c.occupied[q], "two cars are in one quadrant")
		c.occupied[q] = true
	})
	if c.moves == 1 && c.parked != nil {
		c.parked()
	}
}

func (c *car) Leave() {
	check.Assert(c.moves == c.length, "the car has left its route")
	c.move(func() {})
}

func (c *car) move(arrive func()) {
	check.Assert(sched.Current() == c.driver, "the car was moved by another's thread")
	kit.Dawdle()
	kit.Note(func() {
		arrive()
		if c.moves > 0 {
			c.occupied[quadrant(c.from, c.moves-1)] = false
		}
	})
	c.moves++
}

func init() {
	kit.Add("stoplight-pairs", func() {
		j := junction{crossing: classics.NewCrossing()}
		from := [...][2]int{{0, 0}, {0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 2}, {1, 3}}[kit.Choose(7)]
		kit.Each(2, "car", func(i int) { j.drive(from[i], 1+kit.Choose(3), nil) })
	})
	kit.Add("stoplight-parked", func() {
		j := junction{crossing: classics.NewCrossing()}
		from, length, side := 3*kit.Choose(2), 1+kit.Choose(3), kit.Choose(4)
		j.drive(from, length, func() {
			// The other car takes the longest route that ends before ours begins.
			clear := side >= 1 && side <= 4-length
			j.arrive("car", func() {
				j.drive((from+side)%4, max(side, 1), nil)
				j.log.Add('c')
			})
			if clear {
				j.log.Expect("the routes do not meet, so the other car (c) must get through", "c")
			}
		})
		j.Wait()
	})
	kit.Add("stoplight-gridlock", func() {
		j := junction{crossing: classics.NewCrossing()}
		lengths := [...][]int{{2, 2, 2, 2}, {3, 2, 2}}[kit.Choose(2)]
		kit.Each(len(lengths), "car", func(i int) { j.drive(i, lengths[i], nil) })
	})
}
