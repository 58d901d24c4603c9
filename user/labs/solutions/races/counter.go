// Package races is the reference solution of its lab.
package races

import "interlock/sync"

type Counter struct {
	value int // Guarded by masking interrupts.
}

func (c *Counter) Add(n int) int {
	saved := sync.DisableInterrupts()
	c.value += n
	value := c.value // Once interrupts are on, it may change again.
	sync.RestoreInterrupts(saved)
	return value
}
