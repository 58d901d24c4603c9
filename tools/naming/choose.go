package naming

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"interlock/arch/protocol"
	"interlock/tools/symbols"
)

// A candidate is a thing with the names that it could go by, best first.
type candidate struct {
	Thing
	names []string
}

// Choose names all the things that one report mentions.
func Choose(table *symbols.Table, mentions []Thing) Names {
	candidates := gather(table, mentions)
	// Things that a helper function reaches through one parameter may have names of their own where they were made.
	for _, alike := range groupByWording(table, candidates) {
		var others []string
		for _, c := range alike {
			if len(c.names) > 1 && !slices.Contains(others, c.names[1]) {
				others = append(others, c.names[1])
			}
		}
		if len(alike) > 1 && len(others) == len(alike) {
			for _, c := range alike {
				c.names = c.names[1:]
			}
		}
	}
	wordings := map[Identity]wording{}
	for w, alike := range groupByWording(table, candidates) {
		// In order of address, the elements of a slice are numbered as they lie.
		slices.SortStableFunc(alike, func(a, b *candidate) int { return cmp.Compare(a.Addr, b.Addr) })
		numbered := !slices.ContainsFunc(alike, func(c *candidate) bool { return c.Identity().id == 0 })
		for i, c := range alike {
			suffix := ""
			if len(alike) > 1 && numbered {
				suffix = fmt.Sprint(" #", c.ID)
			} else if len(alike) > 1 {
				suffix = fmt.Sprint(" #", i+1)
			}
			wordings[c.Identity()] = wording{w.full + suffix, w.short + suffix}
		}
	}
	return Names{wordings: wordings}
}

// gather merges the mentions of each thing, and finds its possible names.
func gather(table *symbols.Table, mentions []Thing) []*candidate {
	var candidates []*candidate
	byIdentity := map[Identity][]Thing{}
	for _, t := range mentions {
		if byIdentity[t.Identity()] == nil {
			candidates = append(candidates, &candidate{Thing: t})
		}
		byIdentity[t.Identity()] = append(byIdentity[t.Identity()], t)
	}
	for _, c := range candidates {
		var used string
		for _, t := range byIdentity[c.Identity()] {
			c.Name = cmp.Or(c.Name, t.Name)
			if len(c.Made) == 0 {
				c.Made, c.Size, c.Offset = t.Made, t.Size, t.Offset
			}
			if used == "" && (t.Kind == protocol.Condition || !throughCondition(table, t.Used)) {
				used = table.Operand(t.Used, t.Kind == protocol.Channel)
			}
		}
		if c.Kind == protocol.Variable && c.Name == "" {
			c.names = variableNames(table, byIdentity[c.Identity()])
		} else if certain := cmp.Or(c.Name, table.Variable(c.Addr)); certain != "" {
			c.names = []string{certain}
		} else {
			c.names = slices.DeleteFunc([]string{used, c.madeAs(table)}, func(name string) bool { return name == "" })
		}
	}
	return candidates
}

// throughCondition reports whether a stack is in a method of a condition, whose receiver is not the lock that it uses.
func throughCondition(table *symbols.Table, used []uint64) bool {
	return slices.ContainsFunc(table.Stack(used), func(f symbols.Frame) bool { return strings.Contains(f.Function, "sync.(*Cond") })
}

// datum returns the bare name of a variable, such as flag[1], and its type.
func (t Thing) datum(table *symbols.Table) symbols.Datum {
	return table.Datum(symbols.Access{Addr: t.Addr, Size: t.Size, Offset: t.Offset, Made: t.Made, Used: t.Used})
}

// variableNames returns the first name that any mention of a variable yields.
func variableNames(table *symbols.Table, mentions []Thing) []string {
	for _, t := range mentions {
		if name := t.datum(table).Name; name != "" {
			return []string{name}
		}
	}
	return nil
}

// madeAs returns the name that a thing got where it was made. One with a size is part of the object made there.
func (t Thing) madeAs(table *symbols.Table) string {
	if t.Size == 0 {
		return table.Assignee(t.Made)
	}
	t.Used = nil
	return t.datum(table).Name
}

func groupByWording(table *symbols.Table, candidates []*candidate) map[wording][]*candidate {
	groups := map[wording][]*candidate{}
	for _, c := range candidates {
		w := c.wording(table)
		groups[w] = append(groups[w], c)
	}
	return groups
}

// wording calls a thing by its best name or, if it has none, by its number and origin.
func (c *candidate) wording(table *symbols.Table) wording {
	kind := c.Kind.String()
	if len(c.names) > 0 {
		quoted := strconv.Quote(c.names[0])
		return wording{kind + " " + quoted, quoted[1 : len(quoted)-1]}
	}
	if c.ID != 0 {
		kind = fmt.Sprint(kind, " ", c.ID)
	}
	made, hasMade := table.Place(c.Made)
	used, hasUsed := table.Place(c.Used)
	switch {
	case hasMade && c.Kind == protocol.Thread:
		return wording{fmt.Sprintf("%s (started at %s)", kind, made.FileLine()), kind}
	case hasMade:
		kind += fmt.Sprintf(" (made at %s)", made.FileLine())
	case hasUsed:
		kind += fmt.Sprintf(" (used at %s)", used.FileLine())
	case c.ID == 0 && c.Addr != 0:
		kind += fmt.Sprintf(" at %#x", c.Addr)
	}
	return wording{kind, kind}
}
