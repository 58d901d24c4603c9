//go:build interlock

// Package channel is Go's channels and select.
//
// A channel is a bounded buffer with two queues of sleeping threads. Whoever
// finds a partner asleep does the work of both, so a thread that wakes has
// nothing left to do. A send or a receive is a select with one case: read this
// file, then select.go.
package channel

import (
	"interlock/arch/seam"
	"interlock/sched"
	"unsafe"
)

// A Channel is what a chan value points to.
type Channel struct {
	tag seam.Tag

	// Fixed at creation.
	width    uintptr // Of an element.
	capacity int
	buffer   unsafe.Pointer
	timer    *Timer // Nil unless this is a time.Timer's or a Ticker's channel.

	guard              sched.Guard // Guards the fields below, the buffer and the timer.
	first, count       int         // The full slots, which wrap around.
	closed             bool
	senders, receivers queue
}

// An outcome is how an operation ended.
type outcome uint8

const (
	notReady outcome = iota // It would have to wait.
	passed                  // A value was passed.
	closed                  // The channel is closed.
)

// trySend sends *value if that needs no waiting. The guard must be held.
func (c *Channel) trySend(value unsafe.Pointer) outcome {
	if c.closed {
		return closed
	}
	if receiver := c.receivers.claim(); receiver != nil {
		c.copy(receiver.value, value) // The buffer is empty, or it would not be waiting.
		receiver.meet()
		receiver.wake(passed)
		return passed
	}
	if c.count == c.capacity {
		return notReady
	}
	c.put(value)
	return passed
}

// tryReceive receives into *value if that needs no waiting. The guard must be held.
func (c *Channel) tryReceive(value unsafe.Pointer) outcome {
	sender := c.senders.claim()
	switch {
	case c.count > 0:
		c.take(value)
		if sender != nil { // It was waiting for the slot that we have just emptied.
			sender.meet()
			c.put(sender.value)
			sender.wake(passed)
		}
	case sender != nil:
		c.copy(value, sender.value)
		sender.meet()
		sender.wake(passed)
	case c.closed:
		c.zero(value)
		return closed
	default:
		return notReady
	}
	return passed
}

// close ends every wait on the channel.
func (c *Channel) close() {
	if c == nil {
		panicPlain("close of nil channel")
	}
	seam.Note(seam.Release, seam.Channel, &c.tag)
	c.guard.Lock()
	wasClosed := c.closed
	c.closed = true
	for w := c.receivers.claim(); w != nil; w = c.receivers.claim() {
		c.zero(w.value)
		w.wake(closed)
	}
	for w := c.senders.claim(); w != nil; w = c.senders.claim() {
		w.wake(closed)
	}
	c.guard.Unlock()
	if wasClosed {
		panicPlain("close of closed channel")
	}
}

// put fills the slot after the last full one.
func (c *Channel) put(value unsafe.Pointer) {
	c.copy(c.visitSlot(c.first+c.count), value)
	c.count++
}

// take empties the first full slot, and leaves nothing in it for the collector to keep.
func (c *Channel) take(value unsafe.Pointer) {
	slot := c.visitSlot(c.first)
	c.copy(value, slot)
	c.zero(slot)
	c.count--
	if c.first++; c.first == c.capacity {
		c.first = 0
	}
}

// visitSlot returns a slot's address. Each use of a slot happens before the
// next, which is just what Go's memory model says of a buffered channel.
func (c *Channel) visitSlot(i int) unsafe.Pointer {
	if i >= c.capacity {
		i -= c.capacity
	}
	slot := unsafe.Add(c.buffer, uintptr(i)*c.width)
	if c.width == 0 {
		synchronise(unsafe.Pointer(c)) // The empty slots of all channels have one address.
	} else {
		synchronise(slot)
	}
	return slot
}

// meet tells the race detector that the caller and a sleeper have each seen the other.
func (w *waiter) meet() { synchronise(unsafe.Pointer(w.sleeper)) }

func synchronise(address unsafe.Pointer) {
	seam.Access(seam.Loaded, address, 1)
	seam.Access(seam.Publish, address, 1)
}

// copy and zero do nothing for a receiver that discards the value.

func (c *Channel) copy(to, from unsafe.Pointer) {
	if to != nil {
		copy(unsafe.Slice((*byte)(to), c.width), unsafe.Slice((*byte)(from), c.width))
	}
}

func (c *Channel) zero(to unsafe.Pointer) {
	if to != nil {
		clear(unsafe.Slice((*byte)(to), c.width))
	}
}
