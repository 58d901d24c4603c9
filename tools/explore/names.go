package explore

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"interlock/tools/report"
	"interlock/tools/symbols"
)

// Names says what the source calls the threads, primitives and variables of one schedule.
type Names struct {
	table     *symbols.Table
	things    report.Names
	variables map[uint64]symbols.Datum
	threads   map[int64][]report.Thing // Those that a pointer has meant, one after another.
}

// nameSchedule names all that some steps mention. A finding's own things keep the names that it gives them.
func nameSchedule(table *symbols.Table, steps []Step, more []report.Thing) Names {
	n := Names{table: table, variables: map[uint64]symbols.Datum{}, threads: map[int64][]report.Thing{}}
	mentions := slices.Clone(more)
	for _, step := range steps {
		mentions = append(mentions, step.Thing)
		for _, e := range step.Events {
			if t := e.Thing; t != nil && t.Kind != "variable" {
				mention := *t
				mention.Used = e.Stack
				mentions = append(mentions, mention)
				if known := n.threads[e.Pointer]; e.Pointer != 0 && !slices.ContainsFunc(known, func(k report.Thing) bool { return k.ID == t.ID }) {
					n.threads[e.Pointer] = append(known, mention)
				}
			} else if t != nil && n.variables[t.Addr].Name == "" {
				n.variables[t.Addr] = table.Datum(symbols.Access{Addr: t.Addr, Size: t.Size, Made: t.Made, Offset: t.Offset, Used: e.Stack})
			}
		}
	}
	n.things = report.NameThings(table, mentions)
	return n
}

// tellApart numbers, in order of address, those of some variables that have the same name.
func (n Names) tellApart(addresses []uint64) {
	alike := map[string][]uint64{}
	for _, address := range slices.Compact(slices.Sorted(slices.Values(addresses))) {
		name := n.variables[address].Name
		alike[name] = append(alike[name], address)
	}
	for name, all := range alike {
		for i := 0; name != "" && len(all) > 1 && i < len(all); i++ {
			n.variables[all[i]] = symbols.Datum{Name: fmt.Sprintf("%s #%d", name, i+1), Type: n.variables[all[i]].Type}
		}
	}
}

// Of returns a thing's name without its kind: `empty`, not `semaphore "empty"`.
func (n Names) Of(t report.Thing) string {
	if t.Kind == "variable" {
		return cmp.Or(n.variables[t.Addr].Name, fmt.Sprintf("the word at %#x", t.Addr))
	}
	wording := n.things.Of(t)
	if rest, ok := strings.CutPrefix(wording, t.Kind+" "); ok {
		if quoted, err := strconv.QuotedPrefix(rest); err == nil {
			return quoted[1:len(quoted)-1] + rest[len(quoted):]
		}
	}
	wording, _, _ = strings.Cut(wording, " (started at ")
	return wording
}

// Value writes the value of a variable.
func (n Names) Value(t report.Thing, bits int64) string {
	scalar := n.variables[t.Addr].Type
	if t.Size > 8 {
		return "…"
	}
	if meant := n.threads[bits]; len(meant) == 1 && scalar == symbols.Pointer {
		return n.Of(meant[0])
	}
	return scalar.Format(uint64(bits), t.Size)
}

// renumber gives a thread an ID of its own if a later one has its slot. The last keeps the ID that a finding uses.
func renumber(steps []Step) {
	const slots = 32
	ids, spare := map[int64]int64{}, int64(slots)
	rename := func(t *report.Thing) { t.ID = cmp.Or(ids[t.ID], t.ID) }
	for i := range slices.Backward(steps) {
		for _, e := range slices.Backward(steps[i].Events) {
			if t := e.Thing; t != nil && t.Kind == "thread" {
				slot := t.ID
				if rename(t); e.Op == "spawn" {
					spare++
					ids[slot] = spare
				}
			}
		}
		if steps[i].Handler {
			steps[i].Thing = report.Thing{Kind: "thread", Name: "handler", ID: handlerIDs + int64(steps[i].Slot)}
		}
		rename(&steps[i].Thing)
	}
}

const handlerIDs = 1 << 20
