package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
	"math"
)

// Operations on several semaphores at once. A thread takes from all of them or
// from none, so it never holds some while it waits for others, and cannot
// deadlock over them. It sleeps on the first that is short and then starts
// again. Nothing is kept for it meanwhile, so it can starve.

// setWaiters are the threads that wait for a semaphore together with other things.
type setWaiters struct {
	count    int             // Those in AndWait, SetWait, WaitAny or WaitAll. It changes under dispatcherGuard too.
	retriers sched.WaitQueue // Those in AndWait or SetWait that are short of this one's permits.
}

// A Claim is one semaphore's part in SetWait or SetSignal. A Threshold of 1 with
// an Amount of 0 is a gate: it must be open, and passing does not shut it.
type Claim struct {
	Semaphore *Semaphore
	Threshold int // SetWait waits until this many permits are free,
	Amount    int // and then takes this many, which must be no more. SetSignal gives this many.
}

// AndWait takes one permit from each semaphore, in one step.
// Context: threads only; may sleep.
func AndWait(semaphores ...*Semaphore) { set{ones: semaphores}.wait(sched.Forever) }

// TryAndWait is AndWait if that need not sleep, and reports whether it took them.
// Context: any.
func TryAndWait(semaphores ...*Semaphore) bool { return set{ones: semaphores}.wait(noWait) }

// AndWaitFor is AndWait with a timeout, and reports whether it took them.
// Context: threads only; may sleep.
func AndWaitFor(timeout sched.Duration, semaphores ...*Semaphore) bool {
	return set{ones: semaphores}.wait(sched.Deadline(timeout))
}

// AndSignal gives one permit to each semaphore, in one step.
// Context: any.
func AndSignal(semaphores ...*Semaphore) { set{ones: semaphores}.signal() }

// SetWait waits until every semaphore is at its threshold or above, and takes
// each amount, in one step.
// Context: threads only; may sleep.
func SetWait(claims ...Claim) { set{claims: claims}.wait(sched.Forever) }

// TrySetWait is SetWait if that need not sleep, and reports whether it took them.
// Context: any.
func TrySetWait(claims ...Claim) bool { return set{claims: claims}.wait(noWait) }

// SetWaitFor is SetWait with a timeout, and reports whether it took them.
// Context: threads only; may sleep.
func SetWaitFor(timeout sched.Duration, claims ...Claim) bool {
	return set{claims: claims}.wait(sched.Deadline(timeout))
}

// SetSignal gives each semaphore its amount, in one step. It ignores thresholds.
// Context: any.
func SetSignal(claims ...Claim) { set{claims: claims}.signal() }

// A set is either form of argument list. Converting one to the other would allocate.
type set struct {
	claims []Claim
	ones   []*Semaphore
}

func (s set) len() int { return len(s.claims) + len(s.ones) }

func (s set) at(i int) Claim {
	if s.ones != nil {
		return Claim{s.ones[i], 1, 1}
	}
	return s.claims[i]
}

func (s set) wait(deadline sched.Duration) bool {
	s.check(true)
	mode := modeOf(deadline)
	s.note(seam.Attempt, mode)
	offerCPU(deadline)
	s.lock()
	short := s.firstShort()
	for late := false; short != nil && !late && !expired(deadline); short = s.firstShort() {
		short.sets.count++
		short.sets.retriers.Add(seam.Semaphore, &short.tag)
		s.unlock()
		sched.BlockUntil(deadline)
		s.lock()
		late = short.sets.retriers.Remove(sched.Current()) // No signal took us out, so the clock woke us.
		short.sets.count--
	}
	if short == nil {
		for i := range s.len() {
			s.at(i).Semaphore.value -= s.at(i).Amount
		}
	}
	s.unlock()
	s.note(outcome(short == nil), mode)
	return short == nil
}

func (s set) firstShort() *Semaphore {
	for i := range s.len() {
		if c := s.at(i); max(c.Semaphore.value, 0) < c.Threshold {
			return c.Semaphore
		}
	}
	return nil
}

func (s set) signal() {
	s.check(false)
	s.note(seam.Release, 0)
	s.lock()
	for i := range s.len() {
		s.at(i).Semaphore.giveMany(s.at(i).Amount)
	}
	s.unlockSemaphores()
	for i := range s.len() {
		if semaphore := s.at(i).Semaphore; semaphore.sets.count > 0 {
			dispatch(semaphore)
		}
	}
	dispatcherGuard.Unlock()
}

// giveMany is the heart of Signal, for any number of permits. The guard must be held.
func (s *Semaphore) giveMany(permits int) {
	s.checkRoom(permits)
	for range min(permits, -s.value) {
		s.waiters.WakeOne()
	}
	s.value += permits
	if s.value > 0 && permits > 0 {
		s.sets.retriers.WakeAll()
	}
}

const noCeiling = math.MaxInt

// signalSets is Signal for a semaphore that has setWaiters, and whose value may not pass a ceiling.
// The caller holds its guard. This drops that and takes it again, since the dispatcher's
// must be taken first. It unlocks both.
func (s *Semaphore) signalSets(ceiling int) {
	s.guard.Unlock()
	dispatcherGuard.Lock()
	s.guard.Lock()
	if s.value < ceiling || ceiling == noCeiling {
		s.giveMany(1)
	}
	s.guard.Unlock()
	dispatch(s)
	dispatcherGuard.Unlock()
}

// lock takes every guard. Their order does not matter, since only the holder of
// the dispatcher's guard ever takes more than one.
func (s set) lock() {
	dispatcherGuard.Lock()
	for i := range s.len() {
		s.at(i).Semaphore.guard.Lock()
	}
}

func (s set) unlock() {
	s.unlockSemaphores()
	dispatcherGuard.Unlock()
}

func (s set) unlockSemaphores() {
	for i := s.len() - 1; i >= 0; i-- {
		s.at(i).Semaphore.guard.Unlock()
	}
}

func (s set) note(op seam.Op, mode seam.Mode) {
	for i := range s.len() {
		s.at(i).Semaphore.note(op, mode|jointIf(i > 0), s.at(i).Amount)
	}
}

func (s set) check(waiting bool) {
	checkSetSize(s.len())
	for i := range s.len() {
		c := s.at(i)
		switch {
		case c.Semaphore == nil:
			nilObject()
		case c.Amount < 0 || c.Threshold < 0:
			seam.Misuse(seam.Semaphore, &c.Semaphore.tag, "gave a negative amount or threshold for", "Both must be 0 or more.")
		case waiting && c.Amount > c.Threshold:
			seam.Misuse(seam.Semaphore, &c.Semaphore.tag, "asked for an amount above the threshold of",
				"That could take permits that are not there. Raise the threshold to the amount.")
		}
		for j := range i {
			if s.at(j).Semaphore == c.Semaphore {
				seam.Misuse(seam.Semaphore, &c.Semaphore.tag, "gave a set that repeats", "Name it once. For several permits, use a Claim with that Amount.")
			}
		}
	}
}
