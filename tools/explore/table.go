package explore

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"interlock/tools/report"
	"interlock/tools/symbols"
)

// A row is one line of a table.
type row struct {
	Action
	step, column int
	first        bool // Of its step.
	skipped      int  // Steps just before it that the kernel has not told.
}

// explain puts a finding and its schedule into words, with the same names in both.
func (l *listener) explain(record report.Record, s Schedule) Counterexample {
	renumber(s.Steps)
	names := nameSchedule(l.table, s.Steps, record.Things())
	s.Kind = record.Kind
	c := Counterexample{Finding: report.RenderNamed(l.table, record, names.things), Schedule: s, Names: names}
	if headings, rows := tabulate(newTeller(names, s.Steps, l.options.Memory != "sc"), s.Steps); len(rows) > 0 {
		c.Table = layOut(l.source, headings, rows, s)
	}
	return c
}

// tabulate gives each thread a column, unless all it does is to start and join others.
func tabulate(t *teller, steps []Step) (headings []string, rows []row) {
	actions := make([][]Action, len(steps))
	var threads []report.Thing
	for i, step := range steps {
		actions[i] = t.actions(step)
		if slices.ContainsFunc(actions[i], func(a Action) bool { return !a.Minor }) && columnOf(threads, step) < 0 {
			threads = append(threads, step.Thing)
		}
	}
	slices.SortStableFunc(threads, func(a, b report.Thing) int { return int(a.ID - b.ID) })
	for _, thread := range threads {
		headings = append(headings, t.Of(thread))
	}
	next, skipped := 0, 0
	for i, step := range steps {
		next, skipped = step.Index+1, skipped+step.Index-next
		for n, a := range actions[i] {
			if column := columnOf(threads, step); column >= 0 {
				rows, skipped = append(rows, row{a, step.Index, column, n == 0, skipped}), 0
			}
		}
	}
	return headings, rows
}

func columnOf(threads []report.Thing, step Step) int {
	return slices.IndexFunc(threads, func(t report.Thing) bool { return t.ID == step.Thing.ID })
}

func width(text string) int { return utf8.RuneCountInString(text) }

func padTo(text string, n int) string { return text + strings.Repeat(" ", max(n-width(text), 0)) }

// layOut writes the table. A row has only one cell, so with many threads a cell may run on into the next columns.
func layOut(source func(stack []uint64) string, headings []string, rows []row, s Schedule) string {
	const room, gap = 72, 3
	widths, starts, end := make([]int, len(headings)), make([]int, len(headings)), 0
	for _, r := range rows {
		widths[r.column] = max(widths[r.column], width(r.Text))
	}
	header := ""
	for i, heading := range headings {
		starts[i] = width(header)
		header += padTo(heading, max(min(widths[i], room/len(headings)), width(heading))+gap)
		end = max(end, starts[i]+max(widths[i], width(heading))+gap)
	}
	lines := []string{"  step  " + padTo(header, end) + "source"}
	rule := func(text string) { lines = append(lines, "        ── "+text+" ──") }
	number, looping := 0, false
	for _, r := range rows {
		if r.skipped > 0 {
			number += r.skipped
			rule(fmt.Sprintf("%s more steps", humanize.Comma(int64(r.skipped))))
		}
		if !looping && s.Loop >= 0 && r.step >= s.Loop {
			looping = true
			rule("from here on, these steps repeat for ever")
		}
		label := ""
		if r.first {
			number++
			label = fmt.Sprint(number)
		}
		cell := strings.Repeat(" ", starts[r.column]) + r.Text
		lines = append(lines, strings.TrimRight(fmt.Sprintf("%6s  %s%s", label, padTo(cell, end), source(r.Stack)), " "))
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
		inner := frames[slices.IndexFunc(frames, func(f symbols.Frame) bool { return f.Own() || isPrimitive(f.File) })]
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
