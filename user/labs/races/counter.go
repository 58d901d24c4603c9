// Package races is the first lab: README.md has the task.
package races

// A Counter is shared by the threads and the interrupt handlers of one CPU. The zero value is 0.
type Counter struct {
	value int
}

// Add adds n, and returns the new value.
// Context: any.
func (c *Counter) Add(n int) int {
	// TODO: this is right only if nothing else runs meanwhile.
	c.value += n
	return c.value
}
