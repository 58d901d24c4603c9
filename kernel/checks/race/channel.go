//go:build interlock

package race

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// Go's memory model gives a channel four rules:
//
//   - A send happens before the end of the receive that gets its value.
//   - With no buffer, that receive also happens before the end of the send.
//   - With a buffer of n, receive k happens before the end of send k+n.
//   - A close happens before a receive that ends because of it.
//
// A thread often does a sleeping partner's operation as well as its own, which the
// seam cannot say. So channels call these functions, under their guard. Each is
// told whose operation it is: a sleeping thread's, or for nil the caller's.

// A channel is the clocks of one.
type channel struct {
	closed          clock
	slots           []clock // What the last user of each had done.
	sends, receives int     // How many have passed through the buffer.
}

// maxSlots bounds the memory for one channel. The slots beyond it share a clock, which may hide a race.
const maxSlots = 1 << 16

func (o *object) asChannel() *channel {
	if o.channel == nil {
		o.channel = new(channel)
	}
	return o.channel
}

// Sends follows a value into a channel's buffer.
func Sends(tag *seam.Tag, capacity int, sender *sched.Thread) {
	if seam.Watched && started {
		c, flags := enter()
		ch := objectOf(tag).asChannel()
		ch.useSlot(ch.sends%capacity, c.actorOf(sender))
		ch.sends++
		c.leave(flags)
	}
}

// Receives follows a value out of a channel's buffer.
func Receives(tag *seam.Tag, capacity int, receiver *sched.Thread) {
	if seam.Watched && started {
		c, flags := enter()
		ch := objectOf(tag).asChannel()
		ch.useSlot(ch.receives%capacity, c.actorOf(receiver))
		ch.receives++
		c.leave(flags)
	}
}

// useSlot orders an actor after the slot's last user, and before its next.
func (ch *channel) useSlot(slot int, a *actor) {
	if slot == len(ch.slots) && slot <= maxSlots {
		ch.slots = append(ch.slots, nil)
	}
	switch {
	case a == nil:
	case slot < maxSlots:
		a.exchange(&ch.slots[slot])
	default:
		a.acquire(ch.slots[maxSlots])
		a.release(&ch.slots[maxSlots])
	}
}

// Meet follows a value through a channel that has no buffer.
func Meet(sender, receiver *sched.Thread) {
	if seam.Watched && started {
		c, flags := enter()
		if s, r := c.actorOf(sender), c.actorOf(receiver); s != nil && r != nil {
			r.acquire(s.clock)
			s.acquire(r.clock)
			r.tick()
			s.tick()
		}
		c.leave(flags)
	}
}

// SeesClose follows a receive that ends because its channel is closed.
func SeesClose(tag *seam.Tag, receiver *sched.Thread) {
	if seam.Watched && started {
		c, flags := enter()
		if a := c.actorOf(receiver); a != nil {
			a.acquire(objectOf(tag).asChannel().closed)
		}
		c.leave(flags)
	}
}

// actorOf returns the actor of a sleeping thread, or for nil the caller's. It
// returns nil if what that does is to order nothing.
func (c *cpu) actorOf(t *sched.Thread) *actor {
	o := c.current()
	if t != nil {
		o = objectOf(t.Tag())
	}
	if o.hidden {
		return nil
	}
	return o.actor
}
