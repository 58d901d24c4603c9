package explore

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"interlock/tools/naming"
	"interlock/tools/report"
	"interlock/tools/story"
	"interlock/tools/symbols"
)

// explain puts a finding and its schedule into words, with the same names in both.
func (l *listener) explain(record report.Record, s Schedule) Counterexample {
	names := story.Tell(l.table, s.Steps, record.Things(), l.options.MemoryModel())
	return Counterexample{Finding: report.RenderNamed(l.table, record, names), Table: l.layOut(s, names), Schedule: s, Names: names}
}

func width(text string) int { return utf8.RuneCountInString(text) }

func padTo(text string, n int) string { return text + strings.Repeat(" ", max(n-width(text), 0)) }

// columns returns the heading of a table, where the column of each thread that has one starts, and where they all end.
// A row has only one cell, so with many threads a cell may run on into the next columns.
func columns(steps []story.Step, names naming.Names) (heading string, starts map[*naming.Thing]int, end int) {
	const room, gap = 72, 3
	widths, starts := map[*naming.Thing]int{}, map[*naming.Thing]int{}
	for e := range story.Events(steps) {
		if e.IsTold() {
			widths[e.Actor] = max(widths[e.Actor], width(e.Action.Cell))
		}
	}
	for _, thread := range slices.SortedFunc(maps.Keys(widths), func(a, b *naming.Thing) int { return int(a.ID - b.ID) }) {
		name := names.Short(*thread)
		starts[thread] = width(heading)
		heading += padTo(name, max(min(widths[thread], room/len(widths)), width(name))+gap)
		end = max(end, starts[thread]+max(widths[thread], width(name))+gap)
	}
	return heading, starts, end
}

// layOut writes the table, which has a row for each event that is told. It is empty if none is.
func (l *listener) layOut(s Schedule, names naming.Names) string {
	heading, starts, end := columns(s.Steps, names)
	if len(starts) == 0 {
		return ""
	}
	lines := []string{"  step  " + padTo(heading, end) + "source"}
	rule := func(text string) { lines = append(lines, "        ── "+text+" ──") }
	looping := false
	for _, step := range s.Steps {
		if step.Skipped > 0 {
			rule(fmt.Sprintf("%s more steps", humanize.Comma(int64(step.Skipped))))
		}
		if !looping && s.Repeats(step) {
			looping = true
			rule("from here on, these steps repeat for ever")
		}
		label := fmt.Sprint(step.Number)
		for _, e := range step.Events {
			if e.IsTold() {
				cell := strings.Repeat(" ", starts[e.Actor]) + e.Action.Cell
				lines = append(lines, strings.TrimRight(fmt.Sprintf("%6s  %s%s", label, padTo(cell, end), l.source(e.Stack)), " "))
				label = ""
			}
		}
	}
	if s.Loop >= 0 && !looping {
		rule("and so it stays for ever")
	}
	return strings.Join(lines, "\n")
}

// source returns the program's own line in a stack or, under --deep, that of the primitive.
func (l *listener) source(stack []uint64) string {
	const most = 56
	table := l.table
	place, ok := table.Place(stack)
	if frames := table.Stack(stack); ok && l.options.Deep {
		inner := frames[slices.IndexFunc(frames, func(f symbols.Frame) bool { return f == place || isPrimitive(f.File) })]
		if text := strings.ToLower(table.Text(inner)); !strings.Contains(text, "note") && !strings.Contains(text, "emit(") {
			place = inner // A line that only reports the event would say less than the program's.
		}
	}
	if !ok {
		return ""
	}
	text := []rune(table.Text(place))
	if len(text) > most {
		text = append(text[:most], '…')
	}
	return fmt.Sprintf("%s:%d  %s", path.Base(place.File), place.Line, string(text))
}

// isPrimitive leaves out the files that only wrap one instruction or one report.
func isPrimitive(file string) bool {
	dir, name := path.Split(file)
	return dir == "interlock/kernel/std/channel/" ||
		dir == "interlock/sync/" && !slices.Contains([]string{"atomic.go", "volatile.go", "interrupts.go", "request.go"}, name)
}
