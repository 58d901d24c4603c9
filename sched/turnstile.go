package sched

import "interlock/arch/seam"

// Turnstiles and priority inheritance, after Solaris.
//
// There are far more locks than threads, and a thread waits for one lock at a
// time. So each thread brings a queue, its turnstile, and a lock borrows one
// from its waiters for as long as it has any.
//
// The turnstile also lends its waiters' priority to the lock's owner. Otherwise
// a thread of middling priority could keep the owner off the CPU, and with it
// the most urgent waiter (Sha, Rajkumar and Lehoczky, 1990).

// TurnstileGuard guards every turnstile. There is only one because a loan
// follows a chain of locks, on any CPUs, in no fixed order.
var TurnstileGuard Guard

type turnstile struct {
	waiters  WaitQueue
	borrower *Thread    // Runs at the waiters' priority or above. Nil if nobody does.
	next     *turnstile // In the borrower's list of lenders.
}

// Contenders are the threads that wait for a lock with an owner. Every method
// needs TurnstileGuard to be held. The zero value is empty.
type Contenders struct {
	turnstile *turnstile // That of one of them.
}

// Empty reports whether no thread waits.
func (c *Contenders) Empty() bool { return c.turnstile == nil }

// Add puts the caller among the contenders, and prepares it to block. They lend
// their priority to borrower, which is the lock's owner or nil.
func (c *Contenders) Add(borrower *Thread, kind seam.Kind, tag *seam.Tag) {
	t := Current()
	if c.Empty() {
		c.turnstile = &t.turnstile
		c.turnstile.lendTo(borrower)
	}
	c.turnstile.waiters.Add(kind, tag)
	t.rivals = c
	reviewLoans(c.turnstile.borrower)
}

// Remove takes t out without waking it, and reports whether it was there.
func (c *Contenders) Remove(t *Thread) bool {
	if t.rivals != c {
		return false
	}
	borrower := c.turnstile.borrower
	c.turnstile.waiters.Remove(t)
	t.rivals = nil
	if c.turnstile == &t.turnstile {
		c.changeTurnstile()
	}
	reviewLoans(borrower)
	return true
}

// HandOver takes out the first contender and returns it, or nil if there is none.
// The others lend to it from now on. The caller makes it the owner, and wakes it.
func (c *Contenders) HandOver() *Thread {
	if c.Empty() {
		return nil
	}
	heir, lends := c.turnstile.waiters.First(), c.turnstile.borrower != nil
	c.Remove(heir)
	if lends && !c.Empty() {
		former := c.turnstile.borrower
		c.turnstile.lendTo(heir)
		reviewLoans(former)
		reviewLoans(heir)
	}
	return heir
}

// changeTurnstile gives the turnstile back to a thread that is leaving, and
// moves the others into that of one of them.
func (c *Contenders) changeTurnstile() {
	old := c.turnstile
	c.turnstile = nil
	if !old.waiters.Empty() {
		c.turnstile = &old.nextProvider().turnstile
		c.turnstile.lendTo(old.borrower)
		for t := range old.waiters.All {
			old.waiters.Remove(t)
			c.turnstile.waiters.insert(t)
		}
	}
	old.lendTo(nil)
}

// nextProvider chooses the waiter whose turnstile the others will move to. Of a few it takes the
// oldest, so that to the explorer equal queues are equal states. Of a crowd it takes the newest,
// which will stay longest, since each move costs a pass over them all.
func (s *turnstile) nextProvider() *Thread {
	const crowd = 16
	if s.waiters.Len() < crowd {
		return s.waiters.Oldest()
	}
	return s.waiters.threads.last.thread
}

// lendTo moves s from one thread's list of lenders to another's. Either may be nil.
func (s *turnstile) lendTo(borrower *Thread) {
	if s.borrower != nil {
		at := &s.borrower.lenders
		for *at != s {
			at = &(*at).next
		}
		*at, s.next = s.next, nil
	}
	s.borrower = borrower
	if borrower != nil {
		s.next, borrower.lenders = borrower.lenders, s
	}
}

// borrower returns the thread to which t lends its priority, or nil.
func (t *Thread) borrower() *Thread {
	if t.rivals == nil {
		return nil
	}
	return t.rivals.turnstile.borrower
}

// reviewLoans gives t the priority of the most urgent thread that waits for any
// of its locks, and passes the change down the chain. It stops at the first
// thread that is unaffected, so even a circle of deadlocked threads ends it.
func reviewLoans(t *Thread) {
	for ; t != nil; t = t.borrower() {
		loan := int8(MinPriority)
		for s := t.lenders; s != nil; s = s.next {
			loan = max(loan, s.waiters.First().priority)
		}
		if loan == t.inherited {
			return
		}
		t.Inherit(int(loan))
	}
}
