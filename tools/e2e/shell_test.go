package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func typeAtShell(t *testing.T, lines ...string) Result {
	r := Command{Args: []string{"shell"}, Stdin: strings.Join(lines, "\n")}.Run(t)
	assert.Zero(t, r.Status, "%v", r)
	return r
}

func TestShellCommands(t *testing.T) {
	t.Parallel()
	r := typeAtShell(t, "help", "", "list", "show counter", "ps", "run ordering", "run 'ordering'",
		"lsit", "counter lock=spin", "run", "run countre", "run counter lock=glue", "run counter --cpus 1", "run 'counter", "ps now")
	for _, phrase := range []string{"run NAME [key=value…]", "Classic problems\n  bounded-buffer", "lock=none|interrupts", "running  shell"} {
		assert.Contains(t, r.Stdout, phrase)
	}
	assert.Equal(t, 2, strings.Count(r.Stdout, "S1\nS2\n"), "a program can run twice")
	for _, phrase := range []string{`Did you mean "list"?`, "write `run counter lock=spin`", "write `run NAME", `Did you mean "counter"?`,
		`cannot be "glue"`, "give --cpus to `interlock shell`", "the closing ' is missing", "write `ps`"} {
		assert.Contains(t, r.Stderr, phrase)
	}
}

func TestShellLineEditing(t *testing.T) {
	t.Parallel()
	const up, down, left, right, home, del = "\x1b[A", "\x1b[B", "\x1b[D", "\x1b[C", "\x1bOH", "\x1b[3~"
	// Each line is edited into the name of a command that does not exist, and the error quotes it.
	edits := [][2]string{
		{"aax\x7f1", "aa1"},
		{"b2" + left + left + left + right + "b", "bb2"},
		{"xc3" + home + del + "c\x05!", "cc3!"},
		{"junk\x15d4", "d4"},
		{"junk  \x17e5", "e5"},
		{"f6xy\x02\x02\x0b", "f6"},
		{up + up + "!", "e5!"},
		{"g7" + up + down + down, "g7"},
		{"héé\x7f8", "hé8"},
		{"i\x1b[1;5C\xc39", "i9"},
	}
	var lines []string
	for _, edit := range edits {
		lines = append(lines, edit[0])
	}
	r := typeAtShell(t, append(lines, "ru\ttwo\torder=o\t", up)...)
	for _, edit := range edits {
		assert.Contains(t, r.Stderr, `there is no command "`+edit[1]+`"`, "after %q", edit[0])
	}
	assert.Equal(t, 2, strings.Count(r.Stderr, "deadlock:"), "Tab completes, and the history outlasts the reset: %v", r)
}
