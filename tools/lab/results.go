package lab

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/kballard/go-shellquote"

	"interlock/tools/report"
)

// Summary says in one line how a part did.
func (s Score) Summary() string {
	switch {
	case s.Passed():
		states := 0
		for _, n := range s.States {
			states += n
		}
		return fmt.Sprintf("passed %s on every schedule (%s states)", english.Plural(len(s.States), "test", ""), humanize.Comma(int64(states)))
	case s.Finding.Kind == Premature:
		return "not tried until " + s.Part.After + " passes"
	case s.Test != nil:
		return fmt.Sprintf("%s, in the test %s", s.Finding.Kind, s.Test.Name)
	}
	return string(s.Finding.Kind)
}

// Explain prints why a part failed, and how to see it again.
func (s Score) Explain(p report.Printer) {
	if s.Test != nil {
		p.Printf("The test %s requires: %s\n\n", s.Test.Name, s.Test.Checks)
	}
	p.Finding(report.NewFinding(s.Finding.Kind, printable(s.Finding.Message)))
	if s.Printed != "" {
		p.Printf("\nOn this schedule the code printed:\n%s", quoteOutput(printable(s.Printed)))
	}
	if s.Replay != "" {
		p.Printf("\nTo take this schedule again: %s\n", shellquote.Join("interlock", "replay", fromHere(s.Replay)))
	}
}

// quoteOutput sets off the end of a program's output, so that it cannot pass for the grader's words.
func quoteOutput(output string) (quoted string) {
	const most = 20
	lines := strings.Split(strings.TrimSuffix(output, "\n"), "\n")
	for _, line := range lines[max(len(lines)-most, 0):] {
		quoted += fmt.Sprintf("  | %.200s\n", line)
	}
	return quoted
}

// printable keeps a student's text from steering the terminal of whoever grades it.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// fromHere shortens a path in the working folder's own replays. Any other stays absolute, so that it works from everywhere.
func fromHere(replay string) string {
	if here, err := os.Getwd(); err == nil && filepath.Dir(replay) == filepath.Join(here, replaysFolder) {
		return filepath.Join(replaysFolder, filepath.Base(replay))
	}
	return replay
}

// gradescopeResults is Gradescope's results.json.
type gradescopeResults struct {
	Score  int              `json:"score"`
	Output string           `json:"output"`
	Tests  []gradescopeTest `json:"tests"`
}

type gradescopeTest struct {
	Name     string `json:"name"`
	Score    int    `json:"score"`
	MaxScore int    `json:"max_score"`
	Status   string `json:"status"`
	Output   string `json:"output"`
}

// WriteJSON writes the grade as Gradescope's results.json, with one of its tests for each part.
func (g *Grade) WriteJSON(w io.Writer) error {
	results := gradescopeResults{Tests: []gradescopeTest{}}
	if g.Err != nil {
		results.Output = g.Err.Error()
		return report.WriteJSON(w, results)
	}
	results.Score = g.Points()
	results.Output = fmt.Sprintf("%s: %d of %d points. `interlock lab grade .` in your own folder gives the same grade, and saves the schedules that fail.",
		g.Lab.Name, g.Points(), g.Lab.Points())
	for _, s := range g.Scores {
		test := gradescopeTest{g.Lab.Name + "/" + s.Part.Name, s.Points(), s.Part.Points, "passed", s.Summary()}
		if !s.Passed() {
			var text strings.Builder
			s.Explain(report.Printer{Writer: &text})
			test.Status, test.Output = "failed", text.String()
		}
		results.Tests = append(results.Tests, test)
	}
	return report.WriteJSON(w, results)
}

// WriteCSV writes a row for each grade, and a column for each part of the labs among them.
// A folder that could not be graded has no score, which is not a score of 0.
func WriteCSV(w io.Writer, grades []*Grade) error {
	var parts []string
	for _, g := range grades {
		for _, s := range g.Scores {
			if name := g.Lab.Name + "/" + s.Part.Name; !slices.Contains(parts, name) {
				parts = append(parts, name)
			}
		}
	}
	rows := [][]string{slices.Concat([]string{"folder", "lab", "score", "max_score"}, parts, []string{"notes"})}
	for _, g := range grades {
		rows = append(rows, g.row(parts))
	}
	// Without a byte-order mark, Excel takes UTF-8 for its own code page.
	if slices.ContainsFunc(grades, func(g *Grade) bool {
		return strings.ContainsFunc(g.Dir, func(r rune) bool { return r > unicode.MaxASCII })
	}) {
		io.WriteString(w, "\ufeff")
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (g *Grade) row(parts []string) []string {
	folder, points := asText(filepath.Clean(g.Dir)), make([]string, len(parts))
	if g.Err != nil {
		reason, _, _ := strings.Cut(g.Err.Error(), "\n")
		return slices.Concat([]string{folder, "", "", ""}, points, []string{"not graded: " + reason})
	}
	var notes []string
	for _, s := range g.Scores {
		points[slices.Index(parts, g.Lab.Name+"/"+s.Part.Name)] = strconv.Itoa(s.Points())
		if !s.Passed() {
			notes = append(notes, s.Part.Name+": "+s.Summary())
		}
	}
	return slices.Concat([]string{folder, g.Lab.Name, strconv.Itoa(g.Points()), strconv.Itoa(g.Lab.Points())}, points, []string{strings.Join(notes, "; ")})
}

// converted matches what a spreadsheet might take for a formula, a number, a truth value or a date.
var converted = regexp.MustCompile(`(?i)^([^\pL/]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/., ]*\d[-/., \d]*$)`)

// asText puts an apostrophe before such a name.
func asText(name string) string {
	if converted.MatchString(name) {
		return "'" + name
	}
	return name
}
