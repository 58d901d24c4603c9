//go:build interlock

package std

import (
	"interlock/kernel/explore/assume"
	"interlock/kernel/initrd"
	"interlock/kernel/std/bubble"
	"interlock/sched"
	_ "unsafe" // For go:linkname.
)

// goStatement starts a thread. The compiler has bound any arguments into body.
//
//go:linkname goStatement runtime.newproc
func goStatement(body func()) {
	if body == nil {
		fatal("go of nil func value")
	}
	bubble.Current().Spawn("", body)
}

//go:linkname exitThread
func exitThread() { sched.Exit() }

//go:linkname yield
func yield() { sched.Yield() }

//go:linkname threadID
func threadID() int { return sched.Current().ID() }

//go:linkname countCPUs
func countCPUs() int {
	if initrd.Number("model-cpus", 0) == 0 {
		assume.That("It asks how many CPUs there are, and only 2 was tried. --cpus gives another number.")
	}
	return sched.CPUs()
}

//go:linkname countThreads
func countThreads() (n int) {
	sched.EachThread(func(*sched.Thread) { n++ })
	return n
}

// An atomic.Value spins while its first store is under way, so that must not be preempted.

//go:linkname pin sync/atomic.runtime_procPin
func pin() int {
	sched.HoldCPU()
	return 0
}

//go:linkname unpin sync/atomic.runtime_procUnpin
func unpin() { sched.ReleaseCPU() }
