//go:build interlock

package runtime

import "internal/runtime/atomic"

// What the program was compiled for. The standard library is built as for Linux.
const (
	GOOS     = "linux"
	GOARCH   = "amd64"
	Compiler = "gc"
)

// Version returns the version of the Go toolchain that built the image.
func Version() string { return buildVersion }

// GOROOT returns "": the kernel has no files.
func GOROOT() string { return "" }

// Gosched lets other threads run.
func Gosched() { yield() }

func goschedguarded() {}

// NumCPU returns the number of CPUs.
func NumCPU() int { return countCPUs() }

// NumGoroutine returns the number of the program's threads.
func NumGoroutine() int { return countThreads() }

var maxProcs atomic.Int64

// GOMAXPROCS returns the last positive n that it was given, at first NumCPU.
// It changes nothing: --cpus decides how many threads run at once.
func GOMAXPROCS(n int) int {
	previous := int(maxProcs.Load())
	if n > 0 {
		maxProcs.Store(int64(n))
	}
	if previous == 0 {
		return NumCPU()
	}
	return previous
}

// LockOSThread does nothing, since every goroutine has a thread to itself.
func LockOSThread() {}

// UnlockOSThread does nothing, as LockOSThread.
func UnlockOSThread() {}

// Breakpoint ends the run, as it does in Go when no debugger catches it.
func Breakpoint() { fatal("runtime.Breakpoint was called") }

// KeepAlive keeps its argument reachable up to the call.
//
//go:noinline
func KeepAlive(any) {}

// GC collects garbage, and starts the finalizers and cleanups that are due.
func GC() { collect() }

// SetMutexProfileFraction returns 0, and changes nothing: there is no profiler.
func SetMutexProfileFraction(rate int) int { return 0 }

// MemProfileRate is ignored: there is no profiler.
var MemProfileRate int

// MemStats describes the heap. Sizes are in bytes, and the fields mean what
// they do in Go. Those of the last group are always 0.
type MemStats struct {
	Alloc, TotalAlloc, Sys, Mallocs, Frees               uint64
	HeapAlloc, HeapSys, HeapIdle, HeapInuse, HeapObjects uint64
	NextGC                                               uint64
	NumGC                                                uint32
	EnableGC                                             bool

	Lookups, HeapReleased, StackInuse, StackSys        uint64
	MSpanInuse, MSpanSys, MCacheInuse, MCacheSys       uint64
	BuckHashSys, GCSys, OtherSys, LastGC, PauseTotalNs uint64
	PauseNs, PauseEnd                                  [256]uint64
	NumForcedGC                                        uint32
	GCCPUFraction                                      float64
	DebugGC                                            bool
}

// ReadMemStats fills in m.
func ReadMemStats(m *MemStats) {
	inUse, mapped, goal, totalBytes, totalObjects, objects, collections := heapUsage()
	*m = MemStats{
		Alloc: inUse, TotalAlloc: totalBytes, Sys: mapped, Mallocs: totalObjects, Frees: totalObjects - objects,
		HeapAlloc: inUse, HeapSys: mapped, HeapIdle: mapped - inUse, HeapInuse: inUse, HeapObjects: objects,
		NextGC: goal, NumGC: uint32(collections), EnableGC: true,
	}
}
