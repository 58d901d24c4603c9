// Package sync holds the synchronisation primitives, one to a file.
//
// They build on each other. Masking interrupts (interrupts.go) is enough on one
// CPU. A SpinLock works on many, but burns a CPU while it waits. A Semaphore
// sleeps instead, and a Mutex also knows its owner.
//
// Each operation states its context:
//
//   - "any": it never sleeps, so handlers and holders of spinlocks may call it.
//   - "threads only; may sleep": not in a handler, nor with a spinlock held, nor
//     with preemption or interrupts off, even if this call would not have to wait.
//
// No primitive may be copied once it has been used. SetName gives one the name
// by which reports call it; without it they use the variable's.
package sync
