package graph

import "interlock/kernel/explore/pool"

// The program's output is kept on the edges and out of the states, so that an
// endless loop that prints is still a cycle. The outcomes are then the distinct
// outputs along the paths that end.

// Limits on the outcomes that are listed.
const (
	MaxOutcomes  = 10_000
	someOutcomes = 200 // If there are more than that, a few will do.
	maxPieces    = 1 << 22
)

// A pairSet numbers pairs of numbers, from 1, in the order of adding. Its table grows as it fills.
type pairSet struct {
	pairs [][2]uint32
	table []uint32
}

func newPairSet(p *pool.Pool, room int) pairSet {
	s := pairSet{pool.Room[[2]uint32](p, room), pool.Room[uint32](p, 2*room)}
	s.resize(min(1024, cap(s.table)))
	return s
}

func (s *pairSet) resize(size int) {
	s.table = s.table[:size]
	clear(s.table)
	for i, pair := range s.pairs {
		*s.find(pair) = uint32(i + 1)
	}
}

func (s *pairSet) find(pair [2]uint32) *uint32 {
	hash := (uint64(pair[0])<<32 | uint64(pair[1])) * 0x9e3779b97f4a7c15 >> 32
	for i := int(hash * uint64(len(s.table)) >> 32); ; i++ {
		if i == len(s.table) {
			i = 0
		}
		if n := s.table[i]; n == 0 || s.pairs[n-1] == pair {
			return &s.table[i]
		}
	}
}

// add returns the pair's number and whether it is new, or 0 if the set is full.
func (s *pairSet) add(a, b uint32) (number uint32, isNew bool) {
	at := s.find([2]uint32{a, b})
	if *at != 0 || len(s.pairs) == cap(s.pairs) {
		return *at, false
	}
	s.pairs = append(s.pairs, [2]uint32{a, b})
	*at = uint32(len(s.pairs))
	if 2*len(s.pairs) > len(s.table) {
		s.resize(min(4*len(s.table), cap(s.table)))
	}
	return uint32(len(s.pairs)), true
}

// A listing is the outcomes that have been found so far.
type listing struct {
	texts  pairSet  // A shorter text, and what is added to it.
	places pairSet  // A state, and the text so far.
	found  []uint32 // Texts.
	full   bool
}

// Outcomes calls visit with the Outputs along each path that ends, once for each distinct list. It
// reports whether those were all. If there are too many, or no end to them, it visits only some.
func (g *Graph) Outcomes(spare pool.Pool, visit func(outputs []uint32)) (all bool) {
	const bytesPerPair = 2*16 + 4
	if g.Expanded == 0 {
		return true
	}
	endless := g.keepThoseThatEnd()
	room := min(maxPieces, (spare.Left()-8*MaxOutcomes)/bytesPerPair)
	l := listing{texts: newPairSet(&spare, room), places: newPairSet(&spare, room), found: pool.Room[uint32](&spare, MaxOutcomes+1)}
	work := pool.Room[uint32](&spare, room)
	if endless {
		l.found = l.found[:0:someOutcomes]
	}
	g.list(&l, work, endless)
	all = !endless && !l.full && len(l.found) <= MaxOutcomes
	if len(l.found) > MaxOutcomes {
		l.found = l.found[:someOutcomes]
	}
	for _, text := range l.found {
		visit(spell(work, &l.texts, text))
	}
	return all
}

// list goes depth first, and so comes to many ends soon. That will not do if there are endless outputs.
func (g *Graph) list(l *listing, work []uint32, breadthFirst bool) {
	reach := func(s State, text uint32) {
		place, isNew := l.places.add(s, text)
		switch {
		case !isNew:
			l.full = l.full || place == 0
		case s != End:
			work = append(work, place)
		case len(l.found) < cap(l.found):
			l.found = append(l.found, text)
		}
	}
	if g.isAlive(0) {
		reach(0, 0)
	}
	for len(work) > 0 && len(l.found) < cap(l.found) && !l.full {
		place := work[len(work)-1]
		if breadthFirst {
			place, work = work[0], work[1:]
		} else {
			work = work[:len(work)-1]
		}
		s, text := l.places.pairs[place-1][0], l.places.pairs[place-1][1]
		if g.Nodes[s].Deadlocked {
			reach(End, text)
		}
		for _, e := range g.From(s) {
			if e.To != End && !g.isAlive(e.To) {
				continue
			}
			longer := text
			if e.Output != 0 {
				longer, _ = l.texts.add(text, e.Output)
			}
			if e.Output != 0 && longer == 0 {
				l.full = true
				return
			}
			reach(e.To, longer)
		}
	}
}

func spell(outputs []uint32, texts *pairSet, text uint32) []uint32 {
	outputs = outputs[:cap(outputs)]
	at := len(outputs)
	for ; text != 0; text = texts.pairs[text-1][0] {
		at--
		outputs[at] = texts.pairs[text-1][1]
	}
	return outputs[at:]
}

// keepThoseThatEnd leaves alive the states from which some path ends. It reports whether such a path can go round a cycle that prints.
func (g *Graph) keepThoseThatEnd() (endless bool) {
	g.choose(func(*Node) bool { return true })
	g.eachComponent(func(members []State) {
		ends, prints := false, false
		for _, s := range members {
			ends = ends || g.Nodes[s].Deadlocked
			for _, e := range g.From(s) {
				inside := g.inside(e.To, members[0])
				ends, prints = ends || e.To == End || g.isAlive(e.To) && !inside, prints || inside && e.Output != 0
			}
		}
		for _, s := range members {
			g.alive[s] = ends
		}
		endless = endless || ends && prints
	})
	return endless
}
