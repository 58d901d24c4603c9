package report

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"interlock/tools/symbols"
)

// Names gives each thing in a report one wording, which no other thing there has.
type Names map[identity]string

// An identity tells whether two mentions are of the same thing.
type identity struct {
	kind string
	id   int64
	addr uint64
	name string
}

func (t Thing) identity() identity {
	switch {
	case t.Kind == "thread" && t.ID != 0, t.Addr == 0 && t.ID != 0:
		return identity{kind: t.Kind, id: t.ID}
	case t.Addr != 0:
		return identity{kind: t.Kind, addr: t.Addr}
	}
	return identity{kind: t.Kind, name: t.Name}
}

// Of returns the wording of a thing, such as `semaphore "empty"`.
func (n Names) Of(t Thing) string { return n[t.identity()] }

// A candidate is a thing with the names that it could go by, best first.
type candidate struct {
	Thing
	names []string
}

// NameThings chooses the wording for all the things that one report mentions.
func NameThings(table *symbols.Table, mentions []Thing) Names {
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
	names := Names{}
	for wording, alike := range groupByWording(table, candidates) {
		// In order of address, the elements of a slice are numbered as they lie.
		slices.SortStableFunc(alike, func(a, b *candidate) int { return cmp.Compare(a.Addr, b.Addr) })
		numbered := !slices.ContainsFunc(alike, func(c *candidate) bool { return c.identity().id == 0 })
		for i, c := range alike {
			switch {
			case len(alike) == 1:
				names[c.identity()] = wording
			case numbered:
				names[c.identity()] = fmt.Sprintf("%s #%d", wording, c.ID)
			default:
				names[c.identity()] = fmt.Sprintf("%s #%d", wording, i+1)
			}
		}
	}
	return names
}

// gather merges the mentions of each thing, and finds its possible names.
func gather(table *symbols.Table, mentions []Thing) []*candidate {
	var candidates []*candidate
	byIdentity := map[identity][]Thing{}
	for _, t := range mentions {
		if byIdentity[t.identity()] == nil {
			candidates = append(candidates, &candidate{Thing: t})
		}
		byIdentity[t.identity()] = append(byIdentity[t.identity()], t)
	}
	for _, c := range candidates {
		var used string
		for _, t := range byIdentity[c.identity()] {
			c.Name = cmp.Or(c.Name, t.Name)
			if len(c.Made) == 0 {
				c.Made, c.Size, c.Offset = t.Made, t.Size, t.Offset
			}
			if used == "" && (t.Kind == "condition" || !throughCondition(table, t.Used)) {
				used = table.Operand(t.Used, strings.Contains(t.Kind, "channel"))
			}
		}
		if c.Kind == "variable" && c.Name == "" {
			c.names = variableNames(table, byIdentity[c.identity()])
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

// Datum returns the bare name of a thing of kind "variable", such as flag[1], and its type.
func (t Thing) Datum(table *symbols.Table) symbols.Datum {
	return table.Datum(symbols.Access{Addr: t.Addr, Size: t.Size, Offset: t.Offset, Made: t.Made, Used: t.Used})
}

// variableNames returns the first name that any mention of a variable yields.
func variableNames(table *symbols.Table, mentions []Thing) []string {
	for _, t := range mentions {
		if name := t.Datum(table).Name; name != "" {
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
	return t.Datum(table).Name
}

func groupByWording(table *symbols.Table, candidates []*candidate) map[string][]*candidate {
	groups := map[string][]*candidate{}
	for _, c := range candidates {
		wording := c.wording(table)
		groups[wording] = append(groups[wording], c)
	}
	return groups
}

// wording calls a thing by its best name or, if it has none, by its number and origin.
func (c *candidate) wording(table *symbols.Table) string {
	kind := cmp.Or(c.Kind, "object")
	if len(c.names) > 0 {
		return fmt.Sprintf("%s %q", kind, c.names[0])
	}
	verb := "made"
	if kind == "thread" {
		verb = "started"
	}
	if c.ID != 0 {
		kind = fmt.Sprintf("%s %d", kind, c.ID)
	}
	if place, ok := table.Place(c.Made); ok {
		return fmt.Sprintf("%s (%s at %s)", kind, verb, fileLine(place))
	}
	if place, ok := table.Place(c.Used); ok {
		return fmt.Sprintf("%s (used at %s)", kind, fileLine(place))
	}
	if c.ID == 0 && c.Addr != 0 {
		return fmt.Sprintf("%s at %#x", kind, c.Addr)
	}
	return kind
}

// fileLine returns a frame's place as "buffer.go:31". Outside the user's code it keeps the package.
func fileLine(f symbols.Frame) string {
	switch {
	case f.File == "":
		return ""
	case f.Own():
		return fmt.Sprintf("%s:%d", path.Base(f.File), f.Line)
	}
	return fmt.Sprintf("%s:%d", strings.TrimPrefix(f.File, "interlock/"), f.Line)
}
