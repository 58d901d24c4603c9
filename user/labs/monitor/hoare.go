package monitor

// A Monitor lets one thread in at a time, and has Hoare's semantics.
type Monitor struct {
	// TODO: semaphores, and counts that they guard.
}

// NewMonitor returns a monitor with nobody in it.
func NewMonitor() *Monitor { panic("TODO: write NewMonitor") }

// Enter sleeps until the caller is in the monitor.
func (m *Monitor) Enter() { panic("TODO: write Enter") }

// Leave passes the monitor to a signaller that waits to go on, or else to a newcomer.
func (m *Monitor) Leave() { panic("TODO: write Leave") }

// A Condition is something for which threads wait inside a monitor.
type Condition struct {
	// TODO
}

// NewCondition returns a new condition of the monitor.
func (m *Monitor) NewCondition() *Condition { panic("TODO: write NewCondition") }

// Wait gives up the monitor, as Leave does, and sleeps until a Signal hands it back.
func (c *Condition) Wait(rank int) { panic("TODO: write Wait") }

// Signal hands the monitor to the waiter of lowest rank, and among equals to the first that
// came. It returns when the caller has the monitor again. With nobody waiting, it does nothing.
func (c *Condition) Signal() { panic("TODO: write Signal") }
