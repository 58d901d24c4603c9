package semaphore

// A Pool is a semaphore whose permits are taken several at a time, strictly in order of arrival.
// Only threads use it.
type Pool struct {
	// TODO
}

// NewPool returns a pool with the given number of permits.
func NewPool(permits int) *Pool { panic("TODO: write NewPool") }

// Take takes n permits, all at once. It sleeps until there are enough, and all who came earlier have theirs.
func (p *Pool) Take(n int) { panic("TODO: write Take") }

// Give adds n permits.
func (p *Pool) Give(n int) { panic("TODO: write Give") }
