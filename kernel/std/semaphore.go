//go:build interlock

package std

import (
	"interlock/arch/seam"
	"interlock/sched"
	_ "unsafe" // For go:linkname.
)

// Package unique uses internal/sync, whose mutex sleeps on a bare counter when
// it is contended. That is rare enough for all such counters to share one queue.
var counters struct {
	guard   sched.Guard
	waiters sched.WaitQueue
}

//go:linkname acquireCounter internal/sync.runtime_SemacquireMutex
func acquireCounter(counter *uint32, _ bool, _ int) {
	for counters.guard.Lock(); *counter == 0; counters.guard.Lock() {
		counters.waiters.Sleep(&counters.guard, seam.GoMutex, nil)
	}
	*counter--
	counters.guard.Unlock()
}

//go:linkname releaseCounter internal/sync.runtime_Semrelease
func releaseCounter(counter *uint32, _ bool, _ int) {
	counters.guard.Lock()
	*counter++
	counters.waiters.WakeAll()
	counters.guard.Unlock()
}

//go:linkname maySpin internal/sync.runtime_canSpin
func maySpin(int) bool { return false }

//go:linkname spin internal/sync.runtime_doSpin
func spin() {}

//go:linkname mutexClock internal/sync.runtime_nanotime
func mutexClock() int64 { return monotonic() }

//go:linkname mutexThrow internal/sync.throw
func mutexThrow(why string) { fatal(why) }

//go:linkname mutexFatal internal/sync.fatal
func mutexFatal(why string) { fatal(why) }
