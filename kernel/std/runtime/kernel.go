//go:build interlock

package runtime

import "unsafe"

// Every call that this package makes up into the kernel. The kernel also
// defines some of runtime's names outright: see interlock/kernel/std.

//go:linkname allocate interlock/kernel/heap.Alloc
func allocate(size uintptr, pointers bool, site uintptr) unsafe.Pointer

//go:linkname crash interlock/kernel/std.crash
func crash(message string)

//go:linkname printstring
//go:noescape
func printstring(s string)

//go:linkname rand
func rand() uint64

//go:linkname choosesOrder interlock/kernel/std.choosesOrder
func choosesOrder() bool

//go:linkname choose interlock/kernel/std.choose
func choose(n int) int

//go:linkname tell interlock/kernel/std.tell
func tell(words string, number uint64, text string)

//go:linkname assume interlock/kernel/std.assumeThat
func assume(sentence string)

//go:linkname exitThread interlock/kernel/std.exitThread
func exitThread()

//go:linkname yield interlock/kernel/std.yield
func yield()

//go:linkname threadID interlock/kernel/std.threadID
func threadID() int

//go:linkname countThreads interlock/kernel/std.countThreads
func countThreads() int

//go:linkname countCPUs interlock/kernel/std.countCPUs
func countCPUs() int

//go:linkname collect interlock/kernel/std.collect
func collect()

//go:linkname heapUsage interlock/kernel/std.heapUsage
func heapUsage() (inUse, mapped, goal, totalBytes, totalObjects, liveObjects, collections uint64)

//go:linkname setFinalizer interlock/kernel/std.setFinalizer
func setFinalizer(object unsafe.Pointer, finalize action) (ok bool)

//go:linkname addCleanup interlock/kernel/std.addCleanup
func addCleanup(object unsafe.Pointer, cleanup action) (stop func())
