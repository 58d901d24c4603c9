package classics

import (
	"interlock/sync"
	"slices"
)

type Car interface {
	Enter(quadrant int)
	Leave()
}

type Crossing struct{ quadrants [4]sync.Mutex }

func NewCrossing() *Crossing { return new(Crossing) }

// Drive locks the whole route first, in the order of the quadrants' numbers.
func (c *Crossing) Drive(car Car, from, length int) {
	route := []int{from, (from + 3) % 4, (from + 2) % 4}[:length]
	for q := range c.quadrants {
		if slices.Contains(route, q) {
			c.quadrants[q].Lock()
		}
	}
	for i, q := range route {
		car.Enter(q)
		if i > 0 {
			c.quadrants[route[i-1]].Unlock()
		}
	}
	car.Leave()
	c.quadrants[route[length-1]].Unlock()
}
