//go:build interlock

package race

import "interlock/sched"

// CatchUp makes all that a blocked thread has done happen before what the caller does next.
func CatchUp(t *sched.Thread) {
	if shadow.limit == 0 {
		return // The detector has not been started.
	}
	c, flags := enter()
	if me, other := c.current().actor, objectOf(t.Tag()).actor; me != nil && other != nil {
		other.release(&me.clock)
	}
	c.leave(flags)
}
