package sync

import (
	"cmp"
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
	"unsafe"
)

// A Mutex is a sleeping lock with an owner: only the thread that locked it may
// unlock it. The owner inherits the priority of those that wait (sched/turnstile.go).
// It is not re-entrant. The zero value is unlocked.
type Mutex struct {
	ordered
	word     atomic.Uintptr // The owner's address, or free. It has the contended bit while others wait.
	spinning                // See mutexspin.go.

	// Guarded by sched.TurnstileGuard.
	sleepers      sched.Contenders
	watchers      int // Threads in WaitAny or WaitAll.
	noInheritance bool
}

// Lock takes the mutex, sleeping until it is handed over if need be.
// Context: threads only; may sleep.
func (m *Mutex) Lock() {
	sched.MightSleep(seam.Mutex, &m.tag, 0)
	if !m.word.CompareAndSwap(free, wordOf(sched.Current())) {
		m.wait(sched.Forever)
	}
	seam.Note(seam.Acquired, seam.Mutex, &m.tag)
}

// Unlock hands the mutex to the most urgent sleeper, and among equals to the one
// that has slept longest. If there is none, it frees it.
// Context: its owner only.
func (m *Mutex) Unlock() {
	seam.Note(seam.Release, seam.Mutex, &m.tag)
	if !m.word.CompareAndSwap(wordOf(sched.Current()), free) {
		m.handOver()
	}
}

// The contended bit makes the swaps in Lock and Unlock fail, so while it is set the word changes only under the guard.
const (
	free      = 0
	contended = 1
)

// wait reports whether it got the mutex before the deadline.
func (m *Mutex) wait(deadline sched.Duration) bool {
	m.checkLocker(deadline)
	if m.spin(deadline) {
		return true
	}
	sched.TurnstileGuard.Lock()
	owner := m.contend()
	if owner == nil || expired(deadline) {
		m.setOwner(cmp.Or(owner, sched.Current())) // If it has come free since we looked, it is ours.
		sched.TurnstileGuard.Unlock()
		return owner == nil
	}
	m.sleepers.Add(m.borrower(), seam.Mutex, &m.tag)
	countWait(&m.slept)
	sched.TurnstileGuard.Unlock()
	sched.BlockUntil(deadline) // handOver makes us the owner, and then wakes us.
	return deadline == sched.Forever || m.endTimedWait()
}

func (m *Mutex) handOver() {
	if !m.Held() {
		notHeld(seam.Mutex, &m.tag)
	}
	sched.TurnstileGuard.Lock()
	heir := m.sleepers.HandOver()
	m.setOwner(heir)
	if heir != nil {
		sched.Wake(heir) // Only now, so that it finds itself the owner.
	} else {
		m.offer()
	}
	sched.TurnstileGuard.Unlock()
}

// endTimedWait reports whether the mutex was handed over in time.
func (m *Mutex) endTimedWait() bool {
	sched.TurnstileGuard.Lock()
	late := m.sleepers.Remove(sched.Current())
	m.setOwner(m.contend())
	sched.TurnstileGuard.Unlock()
	return !late
}

// contend sets the contended bit, and returns the owner, which now cannot change.
func (m *Mutex) contend() *sched.Thread {
	if m.word.Load()&contended == 0 {
		m.word.Add(contended) // Not a loop of compare-and-swap, which Lock and Unlock could beat for ever.
	}
	return m.owner()
}

// setOwner also clears the contended bit, unless somebody still waits.
func (m *Mutex) setOwner(owner *sched.Thread) {
	word := wordOf(owner)
	if !m.sleepers.Empty() || m.watchers > 0 {
		word |= contended
	}
	m.word.Store(word)
}

func (m *Mutex) owner() *sched.Thread { return ownerIn(m.word.Load()) }

// borrower returns the thread to which sleepers lend their priority, or nil.
func (m *Mutex) borrower() *sched.Thread {
	if m.noInheritance {
		return nil
	}
	return m.owner()
}

func wordOf(t *sched.Thread) uintptr { return uintptr(unsafe.Pointer(t)) }

func ownerIn(word uintptr) *sched.Thread { return arch.At[sched.Thread](word &^ contended) }

func (m *Mutex) checkLocker(deadline sched.Duration) {
	checkThread(seam.Mutex, &m.tag)
	if deadline != noWait && m.Held() {
		alreadyHeld(seam.Mutex, &m.tag)
	}
}

// TryLock takes the mutex if it is free, and reports whether it did.
// Context: threads only.
func (m *Mutex) TryLock() bool { return m.lockUntil(noWait) }

// LockFor is Lock with a timeout, and reports whether it took the mutex.
// Context: threads only; may sleep.
func (m *Mutex) LockFor(timeout sched.Duration) bool { return m.lockUntil(sched.Deadline(timeout)) }

func (m *Mutex) lockUntil(deadline sched.Duration) bool {
	r := begin(seam.Mutex, &m.tag, 0, deadline)
	return r.end(m.wait(deadline))
}

// Held reports whether the caller holds the mutex. A handler holds none.
// Context: any.
func (m *Mutex) Held() bool { return m.owner() == sched.Current() && !sched.InInterrupt() }

// AssertHeld ends the run with the verdict `misuse` unless the caller holds the mutex.
// Context: any.
func (m *Mutex) AssertHeld() {
	if !m.Held() {
		seam.Misuse(seam.Mutex, &m.tag, "claimed to hold, but does not hold,", "Lock it before calling code that relies on it.")
	}
}

// SetInheritance turns priority inheritance off, or on again. Call it while
// nobody uses the mutex.
func (m *Mutex) SetInheritance(on bool) { m.noInheritance = !on }
