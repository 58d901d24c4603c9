package report

import (
	"fmt"
	"strings"

	"interlock/tools/symbols"
)

// A LogRecord is a call of testing.T.Log, as the kernel sends it.
type LogRecord struct {
	Test  string // The whole name of the test or subtest.
	Text  string
	Stack []uint64
}

// Line puts the record as go test does, with its place in front, and a subtest's name.
func (r LogRecord) Line(table *symbols.Table) string {
	line := strings.ReplaceAll(strings.TrimSuffix(r.Text, "\n"), "\n", "\n    ") + "\n"
	if _, subtest, ok := strings.Cut(r.Test, "/"); ok {
		line = fmt.Sprintf("[%s] %s", subtest, line)
	}
	if place, ok := table.Place(r.Stack); ok {
		line = place.FileLine() + ": " + line
	}
	return line
}
