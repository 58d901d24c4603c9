//go:build interlock

package std

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/kernel/explore/assume"
	"interlock/kernel/heap"
	"interlock/sched"
	"internal/stringslite"
	"runtime"
	"unsafe"
)

const keepsGarbage = "It has a finalizer, a cleanup or a weak pointer, and no object was ever taken to be garbage."

// assumeNoGarbage owns up to that, unless it is for package unique, whose users cannot tell.
func assumeNoGarbage() {
	if !seam.Steered() {
		return
	}
	var calls [8]uintptr
	for _, returnTo := range arch.Callers(calls[:]) {
		if stringslite.HasPrefix(runtime.FuncForPC(returnTo-1).Name(), "unique.") {
			return
		}
	}
	assume.That(keepsGarbage)
}

//go:linkname collect
func collect() {
	heap.Collect()
	// Programs look for a finalizer's effect just after runtime.GC. We cannot
	// simply join its thread, which may be waiting for the caller.
	t := startDueActions()
	if t == nil || sched.PreemptCount() > 0 || !arch.InterruptsEnabled() {
		return
	}
	const step, steps = 100 * sched.Microsecond, 1000
	for i := 0; i < steps && (t.State() == sched.Ready || t.State() == sched.Running); i++ {
		sched.Sleep(step)
	}
}

// startDueActions runs finalizers and cleanups, one after another, on a new thread.
// The collector cannot start it, since it runs under whatever locks its caller
// holds. So it waits for runtime.GC, or for the next action to be added.
func startDueActions() *sched.Thread {
	action, object := heap.TakeDue()
	if action == nil {
		return nil
	}
	return sched.Spawn("finalizers", func() {
		for ; action != nil; action, object = heap.TakeDue() {
			action.Run(object)
		}
	})
}

//go:linkname setFinalizer
func setFinalizer(object unsafe.Pointer, action heap.Action) bool {
	assumeNoGarbage()
	startDueActions()
	return heap.SetFinalizer(object, action)
}

//go:linkname addCleanup
func addCleanup(object unsafe.Pointer, action heap.Action) (cancel func()) {
	assumeNoGarbage()
	startDueActions()
	return heap.AddCleanup(object, action)
}

//go:linkname weaken weak.runtime_registerWeakPointer
func weaken(object unsafe.Pointer) unsafe.Pointer {
	assumeNoGarbage()
	return heap.Weaken(object)
}

//go:linkname strengthen weak.runtime_makeStrongFromWeak
func strengthen(handle unsafe.Pointer) unsafe.Pointer { return heap.Strengthen(handle) }

//go:linkname heapUsage
func heapUsage() (inUse, mapped, goal, totalBytes, totalObjects, liveObjects, collections uint64) {
	assume.That("It asks how much memory is in use, and only one answer was tried.")
	u := heap.ReadUsage()
	return u.Bytes, u.Mapped, u.Goal, u.TotalBytes, u.TotalObjects, u.Objects, u.Collections
}
