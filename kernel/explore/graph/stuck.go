package graph

// Stuck looks for states that the program can enter and never leave, and that
// are not what it meant. Either all its threads only wait there, or it is a
// program that ends on other schedules.
func (g *Graph) Stuck(room []Edge) (Lasso, bool) {
	meantToEnd := false
	for _, e := range g.Edges {
		meantToEnd = meantToEnd || e.Marks&Exits != 0
	}
	g.choose(func(n *Node) bool { return !n.Deadlocked })
	nearest := End
	g.eachComponent(func(members []State) {
		for _, s := range members {
			for _, e := range g.From(s) {
				if !g.inside(e.To, members[0]) || e.Marks&Effect != 0 && !meantToEnd {
					return
				}
			}
		}
		nearest = min(nearest, lowest(members))
	})
	if nearest == End {
		return Lasso{}, false
	}
	return g.lassoAt(nearest, room), true
}
