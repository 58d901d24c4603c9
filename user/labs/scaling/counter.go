// Package scaling is the lab on per-CPU data: README.md has the task.
package scaling

import "interlock/sync"

// A Counter is a statistic that is often added to, and seldom read.
type Counter struct {
	// TODO: every CPU takes this one lock.
	lock  sync.SpinLock
	value int
}

// NewCounter returns a counter at 0, for so many CPUs.
func NewCounter(cpus int) *Counter { return new(Counter) }

// Add adds n, on behalf of a CPU.
func (c *Counter) Add(cpu, n int) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.value += n
}

// Sum returns the total. It may leave out an Add that has not yet returned.
func (c *Counter) Sum() int {
	c.lock.Lock()
	defer c.lock.Unlock()
	return c.value
}
