package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A TicketLock is a spinlock that serves in order of arrival: each thread draws a
// ticket, and waits for its number to come up. The rest of its contract is a
// SpinLock's. The zero value is unlocked.
type TicketLock struct {
	ordered
	word AtomicInt // The next ticket to be drawn, times oneTicket, plus the one being served.
}

const oneTicket = 1 << 16

// ticketRoll is the number at which tickets start again. Waiters keep their
// CPUs, so no two can hold the same one; and the lock has few states to explore.
func ticketRoll() int32 { return int32(sched.CPUs()) + 1 }

// Lock takes the lock.
// Context: any.
func (l *TicketLock) Lock() {
	beginSpin(seam.SpinLock, &l.tag, 0)
	ticket := (l.word.Add(oneTicket)/oneTicket - 1) % ticketRoll()
	for l.word.Load()%oneTicket != ticket {
		pause(seam.SpinLock, &l.tag, 0)
	}
	seam.Note(seam.Acquired, seam.SpinLock, &l.tag)
}

// TryLock takes the lock if it is free, and reports whether it did.
// Context: any.
func (l *TicketLock) TryLock() bool {
	beginSpin(seam.SpinLock, &l.tag, seam.Try)
	word := l.word.Load()
	taken := word/oneTicket == word%oneTicket && l.word.CompareAndSwap(word, word+oneTicket)
	return endTrySpin(taken, seam.SpinLock, &l.tag, 0)
}

// Unlock serves the next ticket. The caller must hold the lock.
func (l *TicketLock) Unlock() {
	seam.Note(seam.Release, seam.SpinLock, &l.tag)
	word, roll := l.word.Load(), ticketRoll()
	switch serving := word % oneTicket; {
	case serving == word/oneTicket:
		notHeld(seam.SpinLock, &l.tag)
	case serving+1 < roll:
		l.word.Add(1)
	default:
		l.word.Add(1 - roll - roll*oneTicket) // Both counters go back by one roll.
	}
	sched.ReleaseCPU()
}
