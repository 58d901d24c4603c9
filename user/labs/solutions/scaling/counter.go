// Package scaling is the reference solution of its lab.
package scaling

import "interlock/sync"

type Counter struct{ shares []share }

type share struct {
	lock  sync.SpinLock
	value int
}

func NewCounter(cpus int) *Counter { return &Counter{make([]share, cpus)} }

func (c *Counter) Add(cpu, n int) {
	s := &c.shares[cpu]
	s.lock.Lock()
	s.value += n
	s.lock.Unlock()
}

func (c *Counter) Sum() (sum int) {
	for i := range c.shares {
		s := &c.shares[i]
		s.lock.Lock()
		sum += s.value
		s.lock.Unlock()
	}
	return sum
}
