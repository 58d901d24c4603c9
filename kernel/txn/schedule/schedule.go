// Package schedule decides whether an interleaving of transactions is
// conflict-serialisable: whether swapping neighbours that do not conflict can
// make the transactions run one after another. That is so exactly if the
// precedence graph has no cycle.
package schedule

import (
	"fmt"
	"slices"
	"strings"
)

// An Op is one read or write.
type Op struct {
	Tx    int
	Write bool
	Item  string
}

func (op Op) String() string {
	if op.Write {
		return fmt.Sprintf("w%d(%s)", op.Tx, op.Item)
	}
	return fmt.Sprintf("r%d(%s)", op.Tx, op.Item)
}

// A Schedule is operations in the order in which they happened.
type Schedule []Op

func (s Schedule) String() string {
	words := make([]string, len(s))
	for i, op := range s {
		words[i] = op.String()
	}
	return strings.Join(words, " ")
}

// A Conflict is two transactions' operations on one item, of which at least
// one is a write. In any equivalent serial order, First's transaction comes first.
type Conflict struct{ First, Then Op }

func (c Conflict) String() string {
	return fmt.Sprintf("T%d -> T%d, because %v comes before %v", c.First.Tx, c.Then.Tx, c.First, c.Then)
}

// Edges returns the precedence graph: one conflict for each ordered pair of
// transactions that has any. Its time is quadratic, and Check does not need it.
func (s Schedule) Edges() (edges []Conflict) {
	seen := map[[2]int]bool{}
	for i, then := range s {
		for _, first := range s[:i] {
			pair := [2]int{first.Tx, then.Tx}
			if first.Tx != then.Tx && first.Item == then.Item && (first.Write || then.Write) && !seen[pair] {
				seen[pair], edges = true, append(edges, Conflict{first, then})
			}
		}
	}
	return edges
}

// A node is a transaction in the precedence graph.
type node struct {
	in, out []Conflict
	waiting int // Edges in from transactions that are not yet in the order.
}

// graph leaves out conflicts that reach back past an item's last write, since
// a path through that write stands for them.
func (s Schedule) graph() map[int]*node {
	nodes := map[int]*node{}
	recent := map[string][]Op{} // For each item its last write, if any, and the reads since.
	for _, then := range s {
		if nodes[then.Tx] == nil {
			nodes[then.Tx] = new(node)
		}
		earlier := recent[then.Item]
		for _, first := range earlier {
			if !first.Write && !then.Write {
				break
			}
			if from, to := nodes[first.Tx], nodes[then.Tx]; from != to {
				from.out, to.in = append(from.out, Conflict{first, then}), append(to.in, Conflict{first, then})
				to.waiting++
			}
		}
		if then.Write {
			earlier = earlier[:0]
		}
		recent[then.Item] = append(earlier, then)
	}
	return nodes
}

// Check returns an equivalent serial order, with the lowest numbers as early as
// they can be. If there is none, it returns a cycle of conflicts instead.
func (s Schedule) Check() (order []int, cycle []Conflict) {
	nodes := s.graph()
	var ready []int
	for tx, n := range nodes {
		if n.waiting == 0 {
			ready = append(ready, tx)
		}
	}
	slices.Sort(ready)
	for len(ready) > 0 {
		tx := ready[0]
		order, ready = append(order, tx), ready[1:]
		for _, c := range nodes[tx].out {
			next := nodes[c.Then.Tx]
			next.waiting--
			if next.waiting == 0 {
				at, _ := slices.BinarySearch(ready, c.Then.Tx)
				ready = slices.Insert(ready, at, c.Then.Tx)
			}
		}
	}
	for _, op := range s {
		if nodes[op.Tx].waiting > 0 {
			return nil, findCycle(nodes, op.Tx)
		}
	}
	return order, nil
}

// findCycle walks backwards from a transaction that could not be ordered. Each
// of those waits for another, so the walk must come back to one that it has seen.
func findCycle(nodes map[int]*node, tx int) []Conflict {
	var path []Conflict
	reached := map[int]int{}
	for {
		if at, again := reached[tx]; again {
			path = path[at:]
			break
		}
		reached[tx] = len(path)
		in := nodes[tx].in
		c := in[slices.IndexFunc(in, func(c Conflict) bool { return nodes[c.First.Tx].waiting > 0 })]
		path, tx = append(path, c), c.First.Tx
	}
	slices.Reverse(path)
	lowest := slices.Index(path, slices.MinFunc(path, func(a, b Conflict) int { return a.First.Tx - b.First.Tx }))
	return slices.Concat(path[lowest:], path[:lowest])
}
