package graph

import "interlock/kernel/explore/pool"

// The program's output is kept on the edges and out of the states, so that an
// endless loop that prints is still a cycle. The outcomes are then the distinct
// outputs along the paths that end.

// Limits on the outcomes that are listed.
const (
	MaxOutcomes = 10_000
	maxPieces   = 1 << 22
)

// A pairSet numbers pairs of numbers, from 1, in the order of adding.
type pairSet struct {
	pairs [][2]uint32
	table []uint32
}

func newPairSet(p *pool.Pool, room int) pairSet {
	return pairSet{pool.Room[[2]uint32](p, room), pool.Make[uint32](p, 2*room)}
}

// add returns the pair's number and whether it is new, or 0 if the set is full.
func (s *pairSet) add(a, b uint32) (number uint32, isNew bool) {
	hash := (uint64(a)<<32 | uint64(b)) * 0x9e3779b97f4a7c15 >> 32
	for i := int(hash * uint64(len(s.table)) >> 32); ; i = (i + 1) % len(s.table) {
		switch n := s.table[i]; {
		case n != 0 && s.pairs[n-1] == [2]uint32{a, b}:
			return n, false
		case n == 0 && len(s.pairs) == cap(s.pairs):
			return 0, false
		case n == 0:
			s.pairs = append(s.pairs, [2]uint32{a, b})
			s.table[i] = uint32(len(s.pairs))
			return s.table[i], true
		}
	}
}

// Outcomes calls visit with the Outputs along each path that ends, once for each
// distinct list. It reports whether those were all: there may be too many, or
// no end to them.
func (g *Graph) Outcomes(spare pool.Pool, visit func(outputs []uint32)) (all bool) {
	const bytesPerPair = 2*16 + 4
	if g.Expanded == 0 {
		return true
	}
	g.keepThoseThatEnd()
	room := min(maxPieces, 16*g.Expanded+50*MaxOutcomes, spare.Left()/2/bytesPerPair)
	texts := newPairSet(&spare, room)  // A shorter text, and what is added to it.
	places := newPairSet(&spare, room) // A state, and the text so far.
	outputs, found := pool.Room[uint32](&spare, room), 0
	finish := func(text uint32) {
		if _, isNew := places.add(End, text); isNew {
			if found++; found <= MaxOutcomes {
				visit(spell(outputs, &texts, text))
			}
		}
	}
	places.add(0, 0)
	for next := 0; next < len(places.pairs) && found <= MaxOutcomes; next++ {
		s, text := places.pairs[next][0], places.pairs[next][1]
		if !g.isAlive(s) {
			continue
		}
		if g.Nodes[s].Deadlocked {
			finish(text)
		}
		for _, e := range g.From(s) {
			longer := text
			if e.Output != 0 && (e.To == End || g.isAlive(e.To)) {
				if longer, _ = texts.add(text, e.Output); longer == 0 {
					return false
				}
			}
			if e.To == End {
				finish(longer)
			} else if g.isAlive(e.To) {
				places.add(e.To, longer)
			}
		}
	}
	return found <= MaxOutcomes && len(places.pairs) < cap(places.pairs)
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

// keepThoseThatEnd leaves alive the states from which some path ends.
func (g *Graph) keepThoseThatEnd() {
	g.choose(func(*Node) bool { return true })
	g.eachComponent(func(members []State) {
		for _, s := range members {
			if g.Nodes[s].Deadlocked {
				return
			}
			for _, e := range g.From(s) {
				if e.To == End || g.isAlive(e.To) && g.component[e.To] != members[0] {
					return
				}
			}
		}
		for _, s := range members {
			g.alive[s] = false
		}
	})
}
