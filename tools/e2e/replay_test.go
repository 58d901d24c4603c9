package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func replay(t *testing.T, dir string, args ...string) Result {
	t.Helper()
	return Command{Args: append([]string{"replay"}, args...), Dir: dir}.JSON(t)
}

func readText(t testing.TB, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

func TestACounterexampleReadsLikeASlide(t *testing.T) {
	t.Parallel()
	message := exploreTarget(t, "peterson", "fence=between", "--memory=tso").Expect(t, "mutual-exclusion").Findings[0].Message
	assert.Regexp(t, `step +P0 +P1 +source`, message)
	assert.Regexp(t, `flag\[0\] = true \(buffered\) +peterson.go:\d+ +flag\[i\].Store\(true\)`, message)
	assert.Regexp(t, `flag\[\d\] = true reaches memory`, message)
	assert.Regexp(t, `reads flag\[\d\]: false`, message)
	assert.Equal(t, 2, strings.Count(message, "ENTERS"))

	message = exploreTarget(t, "readers-writers", "policy=readers", "readers=2", "writers=1").Expect(t, "starvation").Messages()
	assert.Contains(t, message, `thread "writer 0" can starve`)
	assert.Contains(t, message, "these steps repeat for ever")
}

func TestAStructIsNotNamedAfterItsOwnField(t *testing.T) {
	t.Parallel()
	exploreTarget(t, Save(t, `package main
type account struct{ balance int }
func open() *account { return &account{balance: 1} }
func add(p *int) { *p++ }
func main() { a := open(); go add(&a.balance); add(&a.balance) }
`)).Expect(t, "data-race", `"account.balance"`)
}

func TestAReplayRepeatsEachKindOfFinding(t *testing.T) {
	t.Parallel()
	language, primitives := explorerData(t, "language"), explorerData(t, "primitives")
	cases := [][]string{
		{"set-then-check"},
		{language, "nilOnOneSchedule"},
		{language, "counter"},
		{language, "closedTwice"},
		{language, "spinInVain"},
		{primitives, "plainLockAgainstHandler", "--deep"},
		{"philosophers", "strategy=naive", "n=3"},
		{"tas-lock", "threads=2"},
		{"message-passing", "fence=no", "--memory=pso"},
		{"counter", "lock=interrupts", "rounds=1", "--cpus=2"},
	}
	if testing.Short() {
		cases = cases[:2]
	}
	for _, args := range cases {
		t.Run(filepath.Base(strings.Join(args, " ")), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			found := exploreWith(t, Command{Args: append(args, "--save", "a bug.replay"), Dir: dir})
			assert.Equal(t, "interlock replay 'a bug.replay'", found.Repeat)
			again := replay(t, dir, "a bug.replay")
			assert.Equal(t, found.Findings[:1], again.Findings)
			assert.Equal(t, found.Output, again.Output)
		})
	}
}

// The files in testdata stand for those that users have kept. Never make them again: migrate.
func TestSavedSchedulesStillReplay(t *testing.T) {
	t.Parallel()
	dir := explorerData(t, "replays")
	replay(t, dir, "v1-lock.replay").Expect(t, "mutual-exclusion", "reads busy: false")
	replay(t, dir, "v1-philosophers.replay").Expect(t, "deadlock", "waits for chopstick 0")
}

func TestAReplayThatNoLongerFitsSaysWhy(t *testing.T) {
	t.Parallel()
	saved, source := readText(t, explorerData(t, "replays/v1-lock.replay")), readText(t, explorerData(t, "replays/lock.go"))
	for name, c := range map[string]struct{ saved, source, says string }{
		"changed source": {saved, strings.Replace(source, "(2,", "(3,", 1), "has changed since"},
		"cut short":      {saved[:len(saved)/2], source, "is damaged"},
		"altered":        {strings.Replace(saved, `"schedule":[2`, `"schedule":[3`, 1), source, "is damaged"},
		"empty":          {"", source, "is damaged"},
		"newer":          {strings.Replace(saved, `"version":1`, `"version":99`, 1), source, "version 99"},
	} {
		t.Run(name, func(t *testing.T) {
			replay(t, Folder(t, map[string]string{"bug": c.saved, "lock.go": c.source}), "bug").Expect(t, "error", c.says)
		})
	}
	replay(t, Folder(t, map[string]string{"bug": saved}), "bug").Expect(t, "error", "is gone")
	replay(t, t.TempDir(), "none").Expect(t, "error", "cannot read none")
}

func TestSaveLosesNothing(t *testing.T) {
	t.Parallel()
	dir := Folder(t, map[string]string{"notes": "mine"})
	exploreWith(t, Command{Args: []string{"alternation", "--save=notes"}, Dir: dir}).Expect(t, "error", "left alone")
	exploreWith(t, Command{Args: []string{"alternation", "--save=no/such"}, Dir: dir}).Expect(t, "error", "cannot write")
	assert.Equal(t, "mine", readText(t, filepath.Join(dir, "notes")))
}

func TestGDBStepsThroughAReplay(t *testing.T) {
	t.Parallel()
	r := Command{
		Args: []string{"replay", "v1-lock.replay", "--gdb"}, Dir: explorerData(t, "replays"),
		Stdin: "kstep\nkstep\nkstep\nkstep\ncontinue\nkthreads\ncontinue\n",
	}.Run(t)
	assert.Equal(t, 1, r.Status, "%v", r)
	assert.Regexp(t, `(?s)ENTERS.*Next: thread 2 "P0", running, in main.main.func1 at .*lock.go:12.*Stopped at a finding.*thread 3 "P1"`, r.Stderr)
}
