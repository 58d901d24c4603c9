//go:build interlock

package race

// A signal is the clock of an address through which threads synchronise: an
// atomic, a Volatile, a timer or a barrier.
type signal struct {
	address uintptr // Inverted, so that the collector does not follow it.
	clock   clock
	first   *actor // Who made it.
	next    *signal
}

// onStacks is a hash table of the signals that have no shadow.
var onStacks [1024]*signal

// findSignal returns the link that leads to an address's signal, or where it would go.
// Unless it may make a page, it returns nil if there is none.
func findSignal(address uintptr, mayMake bool) **signal {
	link := &onStacks[address*0x9e3779b97f4a7c15>>54]
	if at := pageOf(address); at != nil {
		if !mayMake && (*at == nil || (*at).clocks == nil) {
			return nil
		}
		p := makePage(at)
		if p.clocks == nil {
			p.clocks = new([pageWords]*signal)
		}
		link = &p.clocks[address%pageSize/wordSize]
	}
	for *link != nil && (*link).address != ^address {
		link = &(*link).next
	}
	return link
}

func (a *actor) publish(address uintptr) {
	link := findSignal(address, true)
	if *link == nil {
		*link = &signal{address: ^address, first: a}
	}
	a.release(&(*link).clock)
}

func (a *actor) observe(address uintptr) {
	link := findSignal(address, false)
	if link == nil || *link == nil {
		return
	}
	s := *link
	a.acquire(s.clock)
	if s.first == a && pageOf(address) == nil {
		*link = s.next // Its thread has done with it, and will put the stack to other uses.
	}
}
