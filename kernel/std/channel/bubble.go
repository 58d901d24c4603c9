//go:build interlock

package channel

import (
	"interlock/kernel/std/bubble"
	"interlock/sched"
	_ "unsafe" // For go:linkname.
)

//go:linkname fatal runtime.fatal
func fatal(why string)

// checkBubble ends the run if the channel belongs to a synctest bubble, and the caller does not.
func (c *Channel) checkBubble() {
	if c.bubble != nil && c.bubble != bubble.Current() {
		fatal("a channel that was made in a synctest bubble is used from outside that bubble")
	}
}

// timersBubble returns the synctest bubble whose clock the selection's running timers follow, or nil for the machine's.
func (s *Selection) timersBubble() (b *bubble.Bubble) {
	found := false
	for _, c := range s.guards {
		if c.timer == nil || c.timer.Due == sched.Forever {
			continue
		}
		if found && c.bubble != b {
			fatal("a select waits for a timer that was made inside a synctest bubble, and for one that was made outside it")
		}
		b, found = c.bubble, true
	}
	return b
}

// blockUntil is sched.BlockUntil, on the clock that the selection's timers follow. The guards are not held.
func (s *Selection) blockUntil(deadline sched.Duration, clock *bubble.Bubble) {
	b, inside := bubble.Current(), true
	for _, c := range s.guards {
		inside = inside && c.bubble == b
	}
	if b == nil || clock == nil && deadline != sched.Forever {
		sched.BlockUntil(deadline)
	} else {
		b.BlockUntil(deadline, inside)
	}
}
