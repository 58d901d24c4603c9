package races

import "interlock/sync"

type SMPCounter struct{ value sync.AtomicInt }

func (c *SMPCounter) Add(n int) int {
	return int(c.value.Add(int32(n)))
}
