//go:build interlock

package channel

import (
	"interlock/arch/seam"
	"interlock/kernel/std/bubble"
	"interlock/sched"
	"internal/abi"
	"unsafe"
)

// A Selection is the operations of which a thread wants to do one.
type Selection struct {
	cases  []waiter
	guards []*Channel // The channels, each once, in order of address: the lock order.
	blocks bool       // It has no default.

	// What the checkers are told that the thread waits for.
	kind seam.Kind
	tag  *seam.Tag
}

// run does one of the operations and returns its index, or -1 if none is ready
// and it may not block. ok is false for a receive from a closed channel.
// Context: any if it may not block; else threads only.
func (s *Selection) run(block bool) (index int, ok bool) {
	for _, c := range s.guards {
		c.checkBubble()
	}
	s.blocks = block
	s.announce()
	s.lock()
	index, result := s.poll(s.now(), block)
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

// announce is sched.MightSleep, but also gives the explorer the selection's address.
func (s *Selection) announce() {
	mode := seam.Try
	if s.blocks {
		mode = 0
	}
	for i := 0; seam.Steered() && i < len(s.cases); i++ {
		if w := &s.cases[i]; !w.sends && w.channel != nil && w.value != nil {
			clear(unsafe.Slice((*byte)(w.value), w.channel.width)) // What the last receive left there would tell equal states apart.
		}
	}
	seam.Emit(seam.Event{Op: seam.Attempt, Kind: s.kind, Mode: mode, Tag: s.tag, Address: unsafe.Pointer(s)})
	if s.blocks {
		sched.PreemptionPoint()
	}
}

// A readiness says whether an operation can be done without waiting.
type readiness uint8

const (
	mustWait readiness = iota
	mayBeDue           // Under the explorer, any timer that is running.
	ready
)

// poll does one of the operations that are ready, if there is any.
func (s *Selection) poll(now sched.Duration, block bool) (index int, result outcome) {
	if Timekeeper != nil && bubble.Current() == nil && s.canSeeTimerPending(block) {
		Timekeeper.Polled()
	}
	for {
		var count [ready + 1]int
		for i := range s.cases {
			count[s.cases[i].readiness(now)]++
		}
		ways := count[ready] + count[mayBeDue]
		if count[ready] == 0 {
			if block {
				return -1, notReady // A timer can just as well end the wait.
			}
			ways++ // No timer is due yet.
		}
		index = s.nthPossible(seam.Choose(ways), now)
		if index >= 0 {
			result = s.cases[index].try(now)
		}
		if result != notReady || count[ready] == 0 {
			return index, result
		}
		// The partner was itself in a select, and another channel has just claimed it.
	}
}

// nthPossible returns the index of an operation that need not wait, or -1 if there are only n.
func (s *Selection) nthPossible(n int, now sched.Duration) int {
	for i := range s.cases {
		if s.cases[i].readiness(now) == mustWait {
			continue
		}
		if n == 0 {
			return i
		}
		n--
	}
	return -1
}

// direction is 1 for a send, and -1 for a receive.
func (w *waiter) direction() int {
	if w.sends {
		return 1
	}
	return -1
}

func (w *waiter) readiness(now sched.Duration) readiness {
	switch c := w.channel; {
	case c == nil:
	case c.timer != nil:
		return c.timer.readiness(now)
	case c.closed,
		w.sends && (c.count < c.capacity || c.receivers.hasUnclaimed()),
		!w.sends && (c.count > 0 || c.senders.hasUnclaimed()):
		return ready
	}
	return mustWait
}

func (w *waiter) try(now sched.Duration) outcome {
	switch c := w.channel; {
	case c.timer != nil:
		return c.timer.receive(w.value, now)
	case w.sends:
		return c.trySend(w.value)
	default:
		return c.tryReceive(w.value)
	}
}

// sleep joins every channel's queue, and waits for a partner or for a timer.
// The guards are held before and after.
func (s *Selection) sleep() (index int, result outcome) {
	deadline, clock := s.deadline(), s.timersBubble()
	me := (*sleeper)(abi.NoEscape(unsafe.Pointer(&sleeper{thread: sched.Current(), timed: deadline != sched.Forever})))
	for i := range s.cases {
		if w := (*waiter)(abi.NoEscape(unsafe.Pointer(&s.cases[i]))); w.channel != nil {
			w.sleeper = me
			w.queue().add(w)
		}
	}
	sched.PrepareToBlock(s.kind, s.tag) // Before the guards drop, so no partner can miss us.
	s.unlock()
	s.blockUntil(deadline, clock)
	s.lock()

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
		return s.poll(deadline, true) // However late we are, the earliest timer wins.
	}
	return s.poll(s.now(), true) // A timer has been stopped or reset.
}

// addGuard puts a channel in its place in the lock order. There must be room.
func (s *Selection) addGuard(c *Channel) {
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

func (s *Selection) lock() {
	for _, c := range s.guards {
		c.guard.Lock()
	}
}

func (s *Selection) unlock() {
	for i := len(s.guards) - 1; i >= 0; i-- {
		s.guards[i].guard.Unlock()
	}
}
