package explore

import (
	"interlock/tools/report"
	"interlock/tools/symbols"
)

// What a picture of a schedule needs, to speak as its table does.

// Verbs returns the words for taking an object of some kind, and for letting it go.
func Verbs(kind string) (take, letGo string) {
	if verbs, ok := phrases[kind]; ok {
		return verbs[0], verbs[1]
	}
	return "locks", "unlocks"
}

// NameUses names things, each of which comes with a stack that used it. One may be listed several times.
func NameUses(table *symbols.Table, uses, more []report.Thing) Names {
	var (
		step      Step
		variables []uint64
	)
	for i, t := range uses {
		if step.Events = append(step.Events, Event{Thing: &uses[i], Stack: t.Used}); t.Kind == "variable" {
			variables = append(variables, t.Addr)
		}
	}
	names := nameSchedule(table, []Step{step}, more)
	names.tellApart(variables)
	return names
}

// Render puts a finding into words with these names.
func (n Names) Render(table *symbols.Table, record report.Record) report.Finding {
	return report.RenderNamed(table, record, n.things)
}

// Knows reports whether the source has a name for a variable.
func (n Names) Knows(variable report.Thing) bool { return n.variables[variable.Addr].Name != "" }
