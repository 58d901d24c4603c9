// Package e2e tests Interlock as its users meet it: through the interlock command.
// This file is the harness that the tests share.
package e2e

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// safetyLimit ends a command that hangs. No test depends on it.
const safetyLimit = 5 * time.Minute

// Root returns the top folder of the checkout.
func Root(t testing.TB) string {
	dir, err := os.Getwd()
	require.NoError(t, err)
	for {
		if _, err := os.Stat(filepath.Join(dir, "Makefile")); err == nil {
			return dir
		}
		require.NotEqual(t, dir, filepath.Dir(dir), "the test must run inside a checkout")
		dir = filepath.Dir(dir)
	}
}

var binary struct {
	once sync.Once
	said []byte
	err  error
}

// Binary builds bin/interlock, once for all tests, and returns its path.
func Binary(t testing.TB) string {
	root := Root(t)
	path := filepath.Join(root, "bin", "interlock")
	binary.once.Do(func() {
		build := exec.Command("go", "build", "-o", path, "./tools/interlock")
		build.Dir = root
		binary.said, binary.err = build.CombinedOutput()
	})
	require.NoError(t, binary.err, "%s", binary.said)
	return path
}

// A Command is a use of interlock.
type Command struct {
	Program string // By default the checkout's bin/interlock.
	Args    []string
	Dir     string   // The working folder; by default an empty one.
	Env     []string // Added to the test's environment.
	Stdin   string
}

// A Result is what a command did.
type Result struct {
	Stdout, Stderr string
	Status         int

	report.Result // The parsed standard output, from Run, RunSource and JSON.
}

// Cmd returns the command unstarted, for a test that must talk to it while it runs.
func (c Command) Cmd(t testing.TB) *exec.Cmd {
	path := cmp.Or(c.Program, Binary(t))
	ctx, cancel := context.WithTimeout(t.Context(), safetyLimit)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, path, c.Args...)
	cmd.Dir, cmd.Env = cmp.Or(c.Dir, t.TempDir()), append(os.Environ(), c.Env...)
	return cmd
}

// Run runs the command to its end.
func (c Command) Run(t testing.TB) Result {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := c.Cmd(t)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(c.Stdin), &stdout, &stderr
	err := cmd.Run()
	require.True(t, cmd.ProcessState != nil && cmd.ProcessState.Exited(), "interlock %q: %v\n%.4000s%.4000s", c.Args, err, &stdout, &stderr)
	return Result{Stdout: stdout.String(), Stderr: stderr.String(), Status: cmd.ProcessState.ExitCode()}
}

// JSON runs the command with --json. It checks that the output is one object whose verdict fits the exit status.
func (c Command) JSON(t testing.TB) Result {
	t.Helper()
	c.Args = append([]string{c.Args[0], "--json"}, c.Args[1:]...)
	r := c.Run(t)
	require.NoError(t, json.Unmarshal([]byte(r.Stdout), &r.Result), "%v", r)
	require.Equal(t, r.Verdict.ExitStatus(), r.Status, "%v", r)
	return r
}

// Interlock runs the command with the given arguments.
func Interlock(t testing.TB, args ...string) Result {
	t.Helper()
	return Command{Args: args}.Run(t)
}

// Run runs `interlock run --json` on a target, with parameters and flags.
func Run(t testing.TB, target string, args ...string) Result {
	t.Helper()
	return Command{Args: append([]string{"run", target}, args...)}.JSON(t)
}

// RunSource is Run for the text of a program, which it saves as main.go.
func RunSource(t testing.TB, source string, args ...string) Result {
	t.Helper()
	return Run(t, Save(t, source), args...)
}

// Save writes a program to main.go in a new folder, and returns the file's path.
func Save(t testing.TB, source string) string {
	return filepath.Join(Folder(t, map[string]string{"main.go": source}), "main.go")
}

// Folder makes a new folder that holds the given files, by path, and returns it.
func Folder(t testing.TB, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o777))
	}
	return dir
}

// LineOf returns the number of the first line of source that holds marker.
func LineOf(t testing.TB, source, marker string) int {
	t.Helper()
	before, _, found := strings.Cut(source, marker)
	require.True(t, found, "the source does not hold %q", marker)
	return 1 + strings.Count(before, "\n")
}

// Expect stops the test unless the verdict is the given one and the findings mention each phrase.
func (r Result) Expect(t testing.TB, verdict report.Verdict, phrases ...string) Result {
	t.Helper()
	require.Equal(t, verdict, r.Verdict, "%v", r)
	for _, phrase := range phrases {
		require.Contains(t, r.Messages(), phrase)
	}
	return r
}

// Messages returns the text of all findings.
func (r Result) Messages() string {
	var text strings.Builder
	for _, f := range r.Findings {
		fmt.Fprintln(&text, f.Message)
	}
	return text.String()
}

// Lines returns the line numbers of all findings' locations.
func (r Result) Lines() []int {
	var lines []int
	for _, f := range r.Findings {
		for _, l := range f.Locations {
			lines = append(lines, l.Line)
		}
	}
	return lines
}

// String describes the result for a failing test.
func (r Result) String() string {
	return fmt.Sprintf("exit status %d\nstandard output: %.4000s\nstandard error: %.4000s", r.Status, r.Stdout, r.Stderr)
}
