package graph

// Overtaking returns how often others can enter the critical section while one
// request of a thread stands, on any schedule, fair or not. If there is no
// bound, it returns a schedule on which they do so for ever.
func (g *Graph) Overtaking(thread int, room []Edge) (bound int, forever Lasso, unbounded bool) {
	g.choose(func(n *Node) bool { return n.Standing>>thread&1 != 0 })
	most, nearest := g.low, End // A finished component's entry in low is free to use.
	g.eachComponent(func(members []State) {
		name, count := members[0], uint32(0)
		for _, s := range members {
			for _, e := range g.From(s) {
				entries := uint32(e.Marks & Enters)
				switch {
				case !g.isAlive(e.To):
				case g.component[e.To] != name:
					count = max(count, entries+most[g.component[e.To]])
				case entries != 0:
					nearest = min(nearest, s)
				}
			}
		}
		most[name], bound = count, max(bound, int(count))
	})
	if nearest == End {
		return bound, Lasso{}, false
	}
	path := g.PathTo(room[:0], nearest)
	loop := len(path)
	path = g.walk(path, nearest, func(e Edge) bool { return e.Marks&Enters != 0 })
	return 0, Lasso{g.returnTo(path, path[len(path)-1].To, nearest), loop}, true
}
