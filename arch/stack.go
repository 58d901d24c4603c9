package arch

import (
	"interlock/arch/seam"
	"sync/atomic"
	"unsafe"
)

// Threads' stacks never move. Each has a range of addresses to itself, and gets
// pages as it grows: a function whose frame would pass the task's guard calls
// growStack first. A large range needs a page table of its own, which 10,000
// threads could not afford, so only the first ranges are large.
const (
	// MaxTasks is the most threads that can exist at once.
	MaxTasks = 16384

	largeStacks    = 512
	largeStackSize = 64 << 20
	smallStackSize = 512 << 10
	stackArea      = 0x1000_0000_0000

	// Below the guard there is room for 928 bytes of functions that do not
	// check it, and then for an interrupt's Frame.
	stackReserve = 1536

	// A stack that grew beyond this gives its pages back when its thread ends.
	keptStackSize = 256 << 10
)

// A stack describes the range at whose very top it lies.
type stack struct {
	owner      atomic.Pointer[Task] // Nil while the stack is free.
	low, limit uintptr              // The lowest mapped address, and the lowest allowed.
	nextFree   *stack
}

var stacks struct {
	lock                 RawLock // Guards the fields below; taken before the memory lock.
	made                 atomic.Int64
	freeLarge, freeSmall *stack
}

func (s *stack) top() uintptr { return uintptr(unsafe.Pointer(s)) }

// stackRange returns the addresses of the nth stack.
func stackRange(n int64) (start, end uintptr) {
	if n < largeStacks {
		start = stackArea + uintptr(n)*largeStackSize
		return start, start + largeStackSize
	}
	start = stackArea + largeStacks*largeStackSize + uintptr(n-largeStacks)*smallStackSize
	return start, start + smallStackSize
}

func stackEndingAt(end uintptr) *stack { return At[stack](end - unsafe.Sizeof(stack{})) }

func takeStack() *stack {
	flags := DisableInterrupts()
	stacks.lock.Lock()
	var s *stack
	switch {
	case stacks.freeLarge != nil:
		s, stacks.freeLarge = stacks.freeLarge, stacks.freeLarge.nextFree
	case stacks.freeSmall != nil:
		s, stacks.freeSmall = stacks.freeSmall, stacks.freeSmall.nextFree
	default:
		s = makeStack()
	}
	stacks.lock.Unlock()
	RestoreInterrupts(flags)
	return s
}

func makeStack() *stack {
	if stacks.made.Load() == MaxTasks {
		Crash("too many threads: the limit is 16384 at once")
	}
	start, end := stackRange(stacks.made.Load())
	if !Map(end - PageSize) {
		Crash("out of memory: too many threads for this much RAM (each needs a stack)")
	}
	s := stackEndingAt(end)
	s.low, s.limit = end-PageSize, start+PageSize // The lowest page stays unmapped.
	stacks.made.Add(1)
	return s
}

// release needs interrupts off, and no lock held.
func (s *stack) release() {
	s.owner.Store(nil)
	if s.top()-s.low > keptStackSize {
		for ; s.top()-s.low > PageSize; s.low += PageSize {
			Unmap(s.low)
		}
		StopOthers() // No CPU may remember those pages when the stack is used again.
		ResumeOthers()
	}
	list := &stacks.freeSmall
	if s.top()-s.limit > smallStackSize {
		list = &stacks.freeLarge
	}
	stacks.lock.Lock()
	s.nextFree, *list = *list, s
	stacks.lock.Unlock()
}

// growStack is what a function calls when it needs more stack. It calls
// extendStack on the CPU's growth stack. The body is in stack_amd64.s.
func growStack()

// extendStack adds a page and returns the new guard. If that is not enough,
// the function that asked will ask again.
func extendStack(sp uintptr) (guard uintptr) {
	s := Current().stack
	switch {
	case s == nil || sp < s.low || sp > s.top():
		Crash("stack overflow: an interrupt handler's stack is limited to 32 KiB")
	case s.low == s.limit && seam.Steered():
		Crash("stack overflow: under the explorer a thread's stack is limited to 1 MiB")
	case s.low == s.limit && s.top()-s.limit > smallStackSize:
		Crash("stack overflow: a thread's stack is limited to 64 MiB")
	case s.low == s.limit:
		Crash("stack overflow: beyond 512 threads, a new thread's stack is limited to 512 KiB")
	case !Map(s.low - PageSize):
		Crash("stack overflow: out of memory while growing a thread's stack")
	}
	s.low -= PageSize
	return s.low + stackReserve
}

// EachTask visits every task that has a stack. It takes no lock, so tasks that
// start or end meanwhile may be missed.
func EachTask(visit func(*Task)) {
	for n := range stacks.made.Load() {
		_, end := stackRange(n)
		if t := stackEndingAt(end).owner.Load(); t != nil {
			visit(t)
		}
	}
}
