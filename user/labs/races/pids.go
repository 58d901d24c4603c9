package races

// A PIDTable hands out process ids to the threads and the interrupt handlers of one CPU.
type PIDTable struct {
	used []bool // By id. There is no id 0.
	last int    // The search goes on from here, so that an id is not reused at once.
}

// NewPIDTable returns a table of the ids from 1 to n.
func NewPIDTable(n int) *PIDTable { return &PIDTable{used: make([]bool, n+1)} }

// Allocate returns an id that nobody has, or false if all are in use.
// Context: any.
func (t *PIDTable) Allocate() (pid int, ok bool) {
	// TODO: two callers can get the same id.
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

// Free gives back an id that Allocate has returned.
// Context: any.
func (t *PIDTable) Free(pid int) {
	t.used[pid] = false
}
