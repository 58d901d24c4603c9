package graph

// A Lasso is a schedule that never ends: a path, whose tail repeats for ever.
// If the tail is empty, the program simply stays where the path leaves it.
type Lasso struct {
	Path []Edge
	Loop int // Where the tail starts.
}

// Starvation looks for a fair schedule on which a thread's request is never
// granted. Like the other analyses, it builds the path in room.
func (g *Graph) Starvation(thread int, room []Edge) (Lasso, bool) {
	g.choose(func(n *Node) bool { return n.Requesting>>thread&1 != 0 })
	return g.fairLasso(room)
}

// NoProgress looks for a fair schedule on which some thread wants to enter the
// critical section, and none ever does.
func (g *Graph) NoProgress(room []Edge) (Lasso, bool) {
	g.choose(func(n *Node) bool { return n.Entering && !n.Occupied })
	return g.fairLasso(room)
}

// fairLasso finds the nearest fair cycle among the states that are alive.
//
// A cycle through a whole component is fair unless some actor is obliged all
// the way round, could move somewhere, and never does. No fair cycle passes
// where that actor could move, so we kill those states and look at what is left.
func (g *Graph) fairLasso(room []Edge) (Lasso, bool) {
	nearest := End
	for again := true; again; {
		again = false
		g.eachComponent(func(members []State) {
			neglected := g.neglected(members)
			if neglected == 0 {
				nearest = min(nearest, lowest(members))
				return
			}
			for _, s := range members {
				g.alive[s] = g.enabled(s)&neglected == 0
				again = again || g.alive[s]
			}
		})
	}
	if nearest == End {
		return Lasso{}, false
	}
	return g.lassoAt(nearest, room), true
}

func (g *Graph) enabled(s State) (actors Actors) {
	for _, e := range g.From(s) {
		actors |= e.actors()
	}
	return actors
}

func (e Edge) serves() Actors {
	if e.Marks&Skipped != 0 {
		return 0
	}
	return e.actors()
}

func (e Edge) actors() Actors { return 1<<e.Actor | Actors(1)<<e.Partner>>1 }

// neglected returns the actors that make a component unfair.
func (g *Graph) neglected(members []State) Actors {
	obliged, enabled, served := ^Actors(0), Actors(0), Actors(0)
	for _, s := range members {
		obliged &= g.Nodes[s].Obliged
		for _, e := range g.From(s) {
			enabled |= e.actors()
			if g.inside(e.To, members[0]) {
				served |= e.serves()
			}
		}
	}
	return obliged & enabled &^ served
}

// lassoAt goes to start, and round its component until every actor has had its turn.
func (g *Graph) lassoAt(start State, room []Edge) Lasso {
	path := g.PathTo(room[:0], start)
	loop, at, owed := len(path), start, g.Nodes[start].Obliged
	for owed != 0 {
		before := len(path)
		path = g.walk(path, at, func(e Edge) bool { return owed&(e.serves()|^g.Nodes[e.To].Obliged) != 0 })
		if len(path) == before {
			break // The rest can never move here.
		}
		at = path[len(path)-1].To
		owed &= g.Nodes[at].Obliged &^ path[len(path)-1].serves()
	}
	return Lasso{g.returnTo(path, at, start), loop}
}

func (g *Graph) returnTo(path []Edge, at, start State) []Edge {
	if at == start {
		return path
	}
	return g.walk(path, at, func(e Edge) bool { return e.To == start })
}

// walk appends the shortest path, within from's component, that ends with an
// edge that wanted accepts. It appends nothing if there is none.
func (g *Graph) walk(path []Edge, from State, wanted func(Edge) bool) []Edge {
	cameFrom := g.order[:len(g.alive)]
	for s := range cameFrom {
		cameFrom[s] = End
	}
	cameFrom[from] = from
	queue := append(g.stack[:0], from)
	for next := 0; next < len(queue); next++ {
		s := queue[next]
		for _, e := range g.From(s) {
			if !g.inside(e.To, g.component[from]) {
				continue
			}
			if wanted(e) {
				start := len(path)
				for path = append(path, e); s != from; s = cameFrom[s] {
					path = append(path, g.edgeBetween(cameFrom[s], s))
				}
				reverse(path[start:])
				return path
			}
			if cameFrom[e.To] == End {
				cameFrom[e.To], queue = s, append(queue, e.To)
			}
		}
	}
	return path
}
