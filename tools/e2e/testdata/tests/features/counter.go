// Package features has a test for each part of package testing.
package features

import "sync/atomic"

// A Counter can lose an update, though it has no data race.
type Counter struct{ n atomic.Int32 }

func (c *Counter) Inc()     { c.n.Store(c.n.Load() + 1) }
func (c *Counter) Get() int { return int(c.n.Load()) }
