//go:build interlock

package channel

import (
	"interlock/arch/seam"
	"interlock/sched"
	"internal/abi"
	"unsafe"
)

// A selection is the operations of which a thread wants to do one.
type selection struct {
	cases  []waiter
	guards []*Channel // The channels, each once, in order of address: the lock order.

	// What the checkers are told that the thread waits for.
	kind seam.Kind
	tag  *seam.Tag
}

// run does one of the operations and returns its index, or -1 if none is ready
// and it may not block. ok is false for a receive from a closed channel.
// Context: any if it may not block; else threads only.
func (s *selection) run(block bool) (index int, ok bool) {
	if block {
		sched.MightSleep(s.kind, s.tag, 0)
	} else {
		seam.NoteAs(seam.Attempt, s.kind, s.tag, seam.Try)
	}
	s.lock()
	index, result := s.poll(s.now())
	for result == notReady && block {
		index, result = s.sleep()
	}
	s.unlock()

	if result == notReady {
		seam.NoteAs(seam.GaveUp, s.kind, s.tag, seam.Try)
		return -1, false
	}
	chosen := &s.cases[index]
	seam.Emit(seam.Event{Op: seam.Acquired, Kind: seam.Channel, Tag: &chosen.channel.tag, Value: chosen.direction()})
	if chosen.sends && result == closed {
		panicPlain("send on closed channel")
	}
	return index, result == passed
}

// poll does one of the operations that are ready, if there is any.
func (s *selection) poll(now sched.Duration) (index int, result outcome) {
	if len(s.cases) == 1 {
		return 0, s.cases[0].try(now)
	}
	for {
		ready := 0
		for i := range s.cases {
			if s.cases[i].ready(now) {
				ready++
			}
		}
		if ready == 0 {
			return -1, notReady
		}
		skip := seam.Choose(ready)
		for i := range s.cases {
			if w := &s.cases[i]; w.ready(now) {
				if skip--; skip < 0 {
					if result := w.try(now); result != notReady {
						return i, result
					}
				}
			}
		}
		// The partner was itself in a select, and another channel has just claimed it.
	}
}

// direction is 1 for a send, and -1 for a receive.
func (w *waiter) direction() int {
	if w.sends {
		return 1
	}
	return -1
}

func (w *waiter) ready(now sched.Duration) bool {
	switch c := w.channel; {
	case c == nil:
		return false
	case c.timer != nil:
		return c.timer.due <= now
	case w.sends:
		return c.closed || c.count < c.capacity || c.receivers.hasUnclaimed()
	default:
		return c.closed || c.count > 0 || c.senders.hasUnclaimed()
	}
}

func (w *waiter) try(now sched.Duration) outcome {
	switch c := w.channel; {
	case c == nil:
		return notReady
	case c.timer != nil:
		return c.timer.tryReceive(w.value, now)
	case w.sends:
		return c.trySend(w.value)
	default:
		return c.tryReceive(w.value)
	}
}

// sleep joins every channel's queue, and waits for a partner or for a timer.
// The guards are held before and after.
func (s *selection) sleep() (index int, result outcome) {
	me := (*sleeper)(abi.NoEscape(unsafe.Pointer(&sleeper{thread: sched.Current()})))
	for i := range s.cases {
		if w := (*waiter)(abi.NoEscape(unsafe.Pointer(&s.cases[i]))); w.channel != nil {
			w.sleeper = me
			w.queue().add(w)
		}
	}
	deadline := s.deadline()
	seam.Access(seam.Publish, unsafe.Pointer(me), 1)
	sched.PrepareToBlock(s.kind, s.tag) // Before the guards drop, so no partner can miss us.
	s.unlock()
	sched.BlockUntil(deadline)
	s.lock()
	seam.Access(seam.Loaded, unsafe.Pointer(me), 1)

	winner := me.winner.Load()
	for i := range s.cases {
		if w := &s.cases[i]; w == winner {
			index = i
		} else if w.sleeper != nil {
			w.queue().remove(w)
		}
	}
	switch {
	case me.outcome != notReady:
		return index, me.outcome
	case winner == nil && deadline != sched.Forever:
		return s.poll(deadline) // However late we are, the earliest timer wins.
	}
	return s.poll(s.now()) // A timer has been stopped or reset.
}

// addGuard puts a channel in its place in the lock order. There must be room.
func (s *selection) addGuard(c *Channel) {
	i := len(s.guards)
	for i > 0 && uintptr(unsafe.Pointer(s.guards[i-1])) > uintptr(unsafe.Pointer(c)) {
		i--
	}
	if c != nil && (i == 0 || s.guards[i-1] != c) {
		s.guards = s.guards[:len(s.guards)+1]
		copy(s.guards[i+1:], s.guards[i:])
		s.guards[i] = c
	}
}

func (s *selection) lock() {
	for _, c := range s.guards {
		c.guard.Lock()
	}
}

func (s *selection) unlock() {
	for i := len(s.guards) - 1; i >= 0; i-- {
		s.guards[i].guard.Unlock()
	}
}
