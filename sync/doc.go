// Package sync holds the synchronisation primitives, one to a file.
//
// They build on each other, so read them in this order. Masking interrupts
// (interrupts.go) is enough on one CPU. Atomic instructions (atomic.go) make
// locks that work on many, but burn a CPU while they wait (flaglock.go,
// spinlock.go). A Semaphore sleeps instead, and a Mutex also knows its owner. A
// Cond or a Monitor waits for any condition at all. docs/primitives.md says how
// to choose.
//
// Each operation states its context:
//
//   - "any": it never sleeps, so handlers and holders of spinlocks may call it.
//   - "threads only; may sleep": not in a handler, nor with a spinlock held, nor
//     with preemption or interrupts off, even if this call would not have to wait.
//
// TryX never waits, and XFor waits until a timeout; both report whether they
// succeeded. A timeout of 0 or less has already run out.
//
// No primitive may be copied once it has been used. SetName gives one the name
// by which reports call it; without it they use the variable's.
//
// A line that calls seam only tells the checkers what is happening. A --fast build drops those, and nothing else.
package sync
