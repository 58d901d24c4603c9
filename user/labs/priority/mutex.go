// Package priority is the lab on priority inheritance: README.md has the task.
package priority

import "interlock/sched"

// A Task is what the mutexes know of one thread.
type Task struct {
	thread *sched.Thread
	// TODO
}

// NewTask returns a task for the calling thread, which passes it to every Lock and Unlock.
func NewTask() *Task { return &Task{thread: sched.Current()} }

// A Mutex lends its waiters' priority to its holder. Only threads use it. The zero value is unlocked.
type Mutex struct {
	// TODO
}

// Lock sleeps until the caller holds the mutex.
func (m *Mutex) Lock(me *Task) { panic("TODO: write Lock") }

// Unlock passes the mutex, which the caller holds, to the most urgent waiter.
func (m *Mutex) Unlock(me *Task) { panic("TODO: write Unlock") }
