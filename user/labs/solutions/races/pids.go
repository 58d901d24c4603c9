package races

import "interlock/sync"

type PIDTable struct {
	// Guarded by masking interrupts.
	used []bool
	last int
}

func NewPIDTable(n int) *PIDTable { return &PIDTable{used: make([]bool, n+1)} }

func (t *PIDTable) Allocate() (pid int, ok bool) {
	defer sync.RestoreInterrupts(sync.DisableInterrupts())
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

func (t *PIDTable) Free(pid int) {
	saved := sync.DisableInterrupts()
	t.used[pid] = false
	sync.RestoreInterrupts(saved)
}
