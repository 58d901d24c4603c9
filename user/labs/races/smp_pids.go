package races

// An SMPPIDTable is a PIDTable for any number of CPUs.
type SMPPIDTable struct {
	// TODO
}

// NewSMPPIDTable returns a table of the ids from 1 to n.
func NewSMPPIDTable(n int) *SMPPIDTable { panic("TODO: write NewSMPPIDTable") }

// Allocate returns an id that nobody has, or false if all are in use.
// Context: any.
func (t *SMPPIDTable) Allocate() (pid int, ok bool) { panic("TODO: write Allocate") }

// Free gives back an id that Allocate has returned.
// Context: any.
func (t *SMPPIDTable) Free(pid int) { panic("TODO: write Free") }
