package e2e

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

func TestOKIsAProof(t *testing.T) {
	folder := explorerData(t, "proofs")
	exploreRows(t, commentedRows(t, folder), 3, folder)
}

func TestTheLastLineOwnsUp(t *testing.T) {
	t.Parallel()
	folder := explorerData(t, "proofs")
	said := Interlock(t, "explore", folder, "waitsForTheClock").Stderr
	assert.Regexp(t, `(?s)It reads the clock.*time\.go:\d+.*\nok, assuming [^\n]*\n$`, said)
	assert.NotContains(t, said, "no schedule goes wrong")

	assert.Contains(t, Interlock(t, "explore", folder, "endlessLockers").Stderr, "No schedule ends")
	assert.Regexp(t, `(?s)left blocked for good.*waits for channel "answer".*ok: no schedule`, Interlock(t, "explore", folder, "lateSender").Stderr)
}

func TestALeakPointsAtItsWait(t *testing.T) {
	t.Parallel()
	folder := explorerData(t, "proofs")
	line := LineOf(t, readText(t, filepath.Join(folder, "stuck.go")), "Nobody is listening")
	leaks := exploreTarget(t, folder, "lateSender").Leaks
	require.Len(t, leaks, 1)
	assert.Equal(t, line, leaks[0].Locations[0].Line)

	assert.Equal(t, []int{line}, Run(t, folder, "lateSender", "--leaks", "--cpus=1").Expect(t, report.Leak).Lines())
	Run(t, folder, "lateSender", "--cpus=1").Expect(t, report.OK)
	Run(t, folder, "server", "--leaks").Expect(t, report.OK)
	Run(t, folder, "slowButFinishes", "--leaks", "--cpus=1").Expect(t, report.OK)
	beside := Run(t, folder, "leakBesideTicker", "--leaks", "--cpus=1").Expect(t, report.Leak, "while others run on")
	assert.Len(t, beside.Findings, 1)
	assert.Empty(t, beside.Output, "nothing is printed after the program's end")
}

func TestReductionsSaveStatesAndLoseNoVerdict(t *testing.T) {
	folder := explorerData(t, "reductions")
	exploreRows(t, commentedRows(t, folder), 2, folder)
}

func TestEachReductionCanBeTurnedOffAlone(t *testing.T) {
	t.Parallel()
	folder := explorerData(t, "reductions")
	for reduction, program := range map[string]string{
		"accesses": "twinsMeet", "wake-ups": "twinsMeet", "queues": "pool", "releases": "rollerCoaster",
		"sleeps": "chatter", "prints": "chatter", "dead-data": "pool", "twins": "meetings",
	} {
		if testing.Short() && program != "twinsMeet" {
			continue
		}
		with := exploreTarget(t, folder, program)
		without := exploreTarget(t, folder, program, "--without", reduction, fmt.Sprint("--max-states=", with.States+2001))
		assert.Greater(t, without.States, with.States, reduction)
	}
	exploreTarget(t, folder, "pool", "--without=luck").Expect(t, report.Error, `"luck" is none`)
}
