package txn

import "slices"

// TwoPhase is strict two-phase locking. A read takes a shared lock on its item
// and a write an exclusive one. A transaction only gathers locks while it runs,
// and frees them all at its end. That can deadlock, so a request that would
// close a cycle of waits is refused, and its transaction is the victim.
func TwoPhase() Protocol {
	return &twoPhase{held: make([]lock, 0, room), wanted: make([]lock, 0, room)}
}

type twoPhase struct {
	held   []lock
	wanted []lock // At most one for each transaction.
}

type lock struct {
	tx        *Tx
	item      string
	exclusive bool
}

// excludes is the compatibility matrix. A transaction's own locks never stop
// it, which is how a shared lock is upgraded.
func (l lock) excludes(other lock) bool {
	return l.tx != other.tx && l.item == other.item && (l.exclusive || other.exclusive)
}

func (p *twoPhase) admit(tx *Tx, item string, write bool) decision {
	request := lock{tx, item, write}
	p.wanted = without(p.wanted, tx)
	switch {
	case !slices.ContainsFunc(p.held, request.excludes):
		if !slices.Contains(p.held, request) {
			p.held = append(p.held, request)
		}
		return proceed
	case p.leadsTo(request, tx, make([]bool, len(p.wanted))):
		return rollBack
	}
	p.wanted = append(p.wanted, request)
	return wait
}

// leadsTo searches the wait-for graph: does the request wait for tx, directly or through others?
func (p *twoPhase) leadsTo(request lock, tx *Tx, visited []bool) bool {
	for _, held := range p.held {
		if !held.excludes(request) {
			continue
		}
		if held.tx == tx {
			return true
		}
		if i := slices.IndexFunc(p.wanted, func(l lock) bool { return l.tx == held.tx }); i >= 0 && !visited[i] {
			visited[i] = true
			if p.leadsTo(p.wanted[i], tx, visited) {
				return true
			}
		}
	}
	return false
}

func (p *twoPhase) release(tx *Tx) { p.held = without(p.held, tx) }

func without(locks []lock, tx *Tx) []lock {
	return slices.DeleteFunc(locks, func(l lock) bool { return l.tx == tx })
}
