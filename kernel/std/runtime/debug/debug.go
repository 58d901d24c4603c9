//go:build interlock

// Package debug replaces runtime/debug. Backtraces work. The settings are
// remembered and change nothing, since the kernel's limits are fixed.
package debug

import (
	"runtime"
	"sync/atomic"
)

// Stack returns the calling thread's backtrace.
func Stack() []byte {
	for buf := make([]byte, 1024); ; buf = make([]byte, 2*len(buf)) {
		if n := runtime.Stack(buf, false); n < len(buf) {
			return buf[:n]
		}
	}
}

// PrintStack prints the calling thread's backtrace.
func PrintStack() { print(string(Stack())) }

// FreeOSMemory collects garbage.
func FreeOSMemory() { runtime.GC() }

var gcPercent, maxStack, maxThreads int64 = 100, 64 << 20, 16384

// SetGCPercent returns the previous setting.
func SetGCPercent(percent int) int { return int(atomic.SwapInt64(&gcPercent, int64(percent))) }

// SetMaxStack returns the previous setting.
func SetMaxStack(bytes int) int { return int(atomic.SwapInt64(&maxStack, int64(bytes))) }

// SetMaxThreads returns the previous setting.
func SetMaxThreads(threads int) int { return int(atomic.SwapInt64(&maxThreads, int64(threads))) }

// SetTraceback does nothing: a panic always shows its thread's backtrace.
func SetTraceback(level string) {}
