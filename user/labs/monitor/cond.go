package monitor

// A Locker is a sleeping lock, such as a Mutex.
type Locker interface {
	Lock()
	Unlock()
}

// A Cond is a condition variable with Mesa semantics. Its lock is held in every call.
type Cond struct {
	// TODO
}

// NewCond returns a condition that goes with the given lock.
func NewCond(lock Locker) *Cond { panic("TODO: write NewCond") }

// Wait unlocks the lock and falls asleep, in one step. Once it is signalled, it locks again and returns.
func (c *Cond) Wait() { panic("TODO: write Wait") }

// Signal wakes one of the threads that are waiting now, if there is one.
func (c *Cond) Signal() { panic("TODO: write Signal") }

// Broadcast wakes all the threads that are waiting now.
func (c *Cond) Broadcast() { panic("TODO: write Broadcast") }
