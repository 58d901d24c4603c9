package graph

// Every question here is asked of a part of the graph, the states that are
// alive, and is answered by that part's strongly connected components: the
// largest sets of states that can all reach each other. Any cycle lies in one.

const unassigned = ^uint32(0)

// choose makes alive the expanded states that keep accepts.
func (g *Graph) choose(keep func(*Node) bool) {
	g.alive = g.alive[:g.Expanded]
	for s := range g.alive {
		g.alive[s] = keep(&g.Nodes[s])
	}
}

func (g *Graph) isAlive(s State) bool { return int(s) < len(g.alive) && g.alive[s] }

// inside reports whether s is in the component that has the given name.
func (g *Graph) inside(s State, name uint32) bool {
	return int(s) < len(g.alive) && g.component[s] == name
}

// eachComponent is Tarjan's algorithm (1972), without recursion. It visits a
// component after all those that it can reach. A component's name is its first
// member, and visit may kill its members.
func (g *Graph) eachComponent(visit func(members []State)) {
	for s := range g.alive {
		g.order[s], g.component[s] = 0, unassigned
	}
	stack, path, resume, visited := g.stack[:0], g.path[:0], g.resume, uint32(0)
	enter := func(s State) {
		visited++
		g.order[s], g.low[s], resume[len(path)] = visited, visited, g.Nodes[s].FirstEdge
		stack, path = append(stack, s), append(path, s)
	}
	for root := range g.alive {
		if g.alive[root] && g.order[root] == 0 {
			enter(State(root))
		}
	descend:
		for len(path) > 0 {
			top := len(path) - 1
			s := path[top]
			for i, last := resume[top], g.lastEdge(s); i < last; i++ {
				switch to := g.Edges[i].To; {
				case !g.isAlive(to):
				case g.order[to] == 0:
					resume[top] = i // We look at this edge again, to learn how low it leads.
					enter(to)
					continue descend
				case g.component[to] == unassigned:
					g.low[s] = min(g.low[s], g.low[to])
				}
			}
			path = path[:top]
			if g.low[s] == g.order[s] {
				first := len(stack) - 1
				for g.component[stack[first]] = s; stack[first] != s; g.component[stack[first]] = s {
					first--
				}
				visit(stack[first:])
				stack = stack[:first]
			}
		}
	}
}

func lowest(members []State) State {
	least := members[0]
	for _, s := range members {
		least = min(least, s)
	}
	return least
}
