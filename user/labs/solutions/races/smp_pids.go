package races

import "interlock/sync"

type SMPPIDTable struct {
	lock sync.SpinLock // Guards the fields below. Handlers take it too.
	used []bool
	last int
}

func NewSMPPIDTable(n int) *SMPPIDTable { return &SMPPIDTable{used: make([]bool, n+1)} }

func (t *SMPPIDTable) Allocate() (pid int, ok bool) {
	defer t.lock.UnlockIRQ(t.lock.LockIRQ())
	n := len(t.used) - 1
	for range n {
		t.last = t.last%n + 1
		if !t.used[t.last] {
			t.used[t.last] = true
			return t.last, true
		}
	}
	return 0, false
}

func (t *SMPPIDTable) Free(pid int) {
	saved := t.lock.LockIRQ()
	t.used[pid] = false
	t.lock.UnlockIRQ(saved)
}
