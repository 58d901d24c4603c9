//go:build interlock

package std

import (
	"interlock/kernel/std/bubble"
	_ "unsafe" // For go:linkname.
)

// A coroutine is the thread behind iter.Pull. It and its caller take turns, by
// passing a baton over a channel on which the other is waiting.
type coroutine struct {
	body  func(*coroutine) // Nil once the thread has started.
	baton chan struct{}
}

//go:linkname newCoroutine runtime.newcoro
func newCoroutine(body func(*coroutine)) *coroutine { return &coroutine{body, make(chan struct{})} }

// switchCoroutine lets the other side run, until that switches back or ends.
//
//go:linkname switchCoroutine runtime.coroswitch
func switchCoroutine(c *coroutine) {
	if body := c.body; body == nil {
		c.baton <- struct{}{}
	} else {
		c.body = nil
		bubble.Current().Spawn("iter.Pull", func() {
			defer close(c.baton) // Deferred, since body may call Goexit.
			body(c)
		})
	}
	<-c.baton
}
