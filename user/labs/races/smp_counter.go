package races

// An SMPCounter is a Counter for any number of CPUs. The zero value is 0.
type SMPCounter struct {
	value int
}

// Add adds n, and returns the new value.
// Context: any.
func (c *SMPCounter) Add(n int) int {
	// TODO: try your cure for Counter here first, and read the schedule that defeats it.
	c.value += n
	return c.value
}
