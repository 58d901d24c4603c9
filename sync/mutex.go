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
// unlock it. It is not re-entrant. The zero value is unlocked.
//
// It is adaptive, as in Solaris: a thread that finds it taken spins while the
// owner runs on another CPU, and otherwise sleeps in a turnstile. The owner
// inherits the sleepers' priority (sched/turnstile.go). Unlock hands it to the
// most urgent sleeper, and among equals to the one that has slept longest.
type Mutex struct {
	ordered

	// The owner's address, or 0. While the frozen bit is set the fast paths fail,
	// and the word changes only under sched.TurnstileGuard.
	word atomic.Uintptr

	// Guarded by sched.TurnstileGuard.
	sleepers sched.Contenders
	watchers int // Threads in WaitAny or WaitAll.

	// Fixed before use.
	noInheritance bool
	extraSpins    int // Beyond defaultSpins.

	spun, slept atomic.Int64
}

const (
	frozen       = 1 << 1
	defaultSpins = 200 // About what it costs to sleep and be woken.
)

func oneIf(b bool) (n uintptr) {
	if b {
		n = 1
	}
	return n
}

func wordOf(t *sched.Thread) uintptr { return uintptr(unsafe.Pointer(t)) }

func ownerIn(word uintptr) *sched.Thread { return arch.At[sched.Thread](word &^ frozen) }

// Lock takes the mutex, sleeping until it is handed over if need be.
// Context: threads only; may sleep.
func (m *Mutex) Lock() {
	if seam.On {
		seam.Note(seam.Attempt, seam.Mutex, &m.tag)
	}
	// Fast path: it is free. The word is never 1, so a pending reschedule makes this fail.
	if t := arch.Current(); !m.word.CompareAndSwap(oneIf(t.NeedResched), uintptr(unsafe.Pointer(t))) {
		m.lockSlowly()
	}
	if seam.On {
		seam.Note(seam.Acquired, seam.Mutex, &m.tag)
	}
}

//go:noinline so that Lock stays small in its callers.
func (m *Mutex) lockSlowly() {
	sched.PreemptionPoint()
	m.acquire(sched.Forever)
}

// Unlock hands the mutex to the first sleeper, or frees it.
// Context: its owner only.
func (m *Mutex) Unlock() {
	if seam.On {
		seam.Note(seam.Release, seam.Mutex, &m.tag)
		checkThread(seam.Mutex, &m.tag)
	}
	// Fast path: nobody sleeps.
	if !m.word.CompareAndSwap(uintptr(unsafe.Pointer(arch.Current())), 0) {
		m.handOver()
	}
}

func (m *Mutex) acquire(deadline sched.Duration) bool {
	m.checkLocker(deadline)
	if m.spin(deadline) {
		return true
	}
	sched.TurnstileGuard.Lock()
	owner := m.freeze()
	if owner != nil && !expired(deadline) {
		return m.sleep(owner, deadline)
	}
	m.thaw(cmp.Or(owner, sched.Current()))
	sched.TurnstileGuard.Unlock()
	return owner == nil
}

func (m *Mutex) checkLocker(deadline sched.Duration) {
	checkThread(seam.Mutex, &m.tag)
	if deadline != noWait && m.Held() {
		alreadyHeld(seam.Mutex, &m.tag)
	}
}

// sleep unlocks the guard, and reports whether the mutex was handed over in time.
func (m *Mutex) sleep(owner *sched.Thread, deadline sched.Duration) bool {
	if m.noInheritance {
		owner = nil
	}
	m.sleepers.Add(owner, seam.Mutex, &m.tag)
	count(&m.slept)
	sched.TurnstileGuard.Unlock()
	sched.BlockUntil(deadline)
	if deadline == sched.Forever {
		return true // Only handOver can have woken us, and it made us the owner.
	}
	sched.TurnstileGuard.Lock()
	late := m.sleepers.Remove(sched.Current())
	m.thaw(m.freeze())
	sched.TurnstileGuard.Unlock()
	return !late
}

// spin waits for an owner that is running, since that one may be about to
// unlock. It never overtakes a sleeper. The limit is for owners that take long,
// or that are themselves spinning for a mutex of ours.
func (m *Mutex) spin(deadline sched.Duration) (taken bool) {
	if seam.Steered() {
		return false
	}
	for round := range defaultSpins + m.extraSpins {
		word := m.word.Load()
		if word == 0 {
			if m.word.CompareAndSwap(0, wordOf(sched.Current())) {
				return true
			}
			continue
		}
		if word&frozen != 0 || !isUnderWay(ownerIn(word)) || expired(deadline) {
			break
		}
		if round == 0 {
			count(&m.spun)
		}
		pause(seam.Mutex, &m.tag, 0)
	}
	return false
}

// isUnderWay reports whether t is running, or an idle CPU is waking up to run it. If
// we slept in that case, two threads would put each other to sleep for ever: a convoy.
func isUnderWay(t *sched.Thread) bool {
	state := t.State()
	return state == sched.Running || state == sched.Ready && sched.RunningOn(t.CPU()).IsIdle()
}

func (m *Mutex) handOver() {
	if !m.Held() {
		notHeld(seam.Mutex, &m.tag)
	}
	sched.TurnstileGuard.Lock()
	heir := m.sleepers.HandOver()
	m.thaw(heir)
	if heir != nil {
		sched.Wake(heir) // Only now, so that it finds itself the owner.
	} else if m.watchers > 0 {
		dispatch(m)
	}
	sched.TurnstileGuard.Unlock()
}

// freeze closes the fast paths, and returns the owner, which now cannot change.
func (m *Mutex) freeze() *sched.Thread {
	if m.word.Load()&frozen == 0 {
		m.word.Add(frozen) // Not a loop of compare-and-swap, which the fast paths could beat for ever.
	}
	return ownerIn(m.word.Load())
}

// thaw sets the owner, and opens the fast paths again unless somebody waits.
func (m *Mutex) thaw(owner *sched.Thread) {
	word := wordOf(owner)
	if !m.sleepers.Empty() || m.watchers > 0 {
		word |= frozen
	}
	m.word.Store(word)
}

// TryLock takes the mutex if it is free, and reports whether it did.
// Context: threads only.
func (m *Mutex) TryLock() bool { return m.lockUntil(noWait) }

// LockFor is Lock with a timeout, and reports whether it took the mutex.
// Context: threads only; may sleep.
func (m *Mutex) LockFor(timeout sched.Duration) bool { return m.lockUntil(sched.Deadline(timeout)) }

func (m *Mutex) lockUntil(deadline sched.Duration) bool {
	r := begin(seam.Mutex, &m.tag, 0, deadline)
	return r.end(m.acquire(deadline))
}

// Held reports whether the caller holds the mutex. A handler holds none.
// Context: any.
func (m *Mutex) Held() bool { return ownerIn(m.word.Load()) == sched.Current() && !sched.InInterrupt() }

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

// SetSpinLimit sets how many rounds a thread may spin before it sleeps, in place
// of 200. With 0 it never spins. Call it while nobody uses the mutex.
func (m *Mutex) SetSpinLimit(rounds int) {
	if rounds < 0 {
		seam.Misuse(seam.Mutex, &m.tag, "set a negative spin limit for", "Give 0 or more rounds.")
	}
	m.extraSpins = rounds - defaultSpins
}

// Waits returns how often a thread has begun to spin for the mutex, and how
// often to sleep. Under the explorer both stay 0.
// Context: any.
func (m *Mutex) Waits() (spun, slept int) { return int(m.spun.Load()), int(m.slept.Load()) }

func count(n *atomic.Int64) {
	if !seam.Steered() {
		n.Add(1)
	}
}
