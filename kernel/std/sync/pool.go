//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A Pool keeps a few spare values for reuse. It never sleeps, so fmt works in any context.
//
// In a watched build it keeps nothing, as Go allows. Spares would make equal
// states look different to the explorer, and would order the threads that pass
// them on, so that printing hid races.
type Pool struct {
	// New, if set, makes a value when Get finds none.
	New func() any

	guard  sched.Guard // Guards the fields below.
	spares [8]any
	count  int
}

// Put offers a value for reuse.
func (p *Pool) Put(value any) {
	if seam.Watched || value == nil {
		return
	}
	p.guard.Lock()
	if p.count < len(p.spares) {
		p.spares[p.count] = value
		p.count++
	}
	p.guard.Unlock()
}

// Get takes a spare value, or makes one, or returns nil.
func (p *Pool) Get() (value any) {
	if !seam.Watched {
		p.guard.Lock()
		if p.count > 0 {
			p.count--
			value, p.spares[p.count] = p.spares[p.count], nil
		}
		p.guard.Unlock()
	}
	if value == nil && p.New != nil {
		return p.New()
	}
	return value
}
