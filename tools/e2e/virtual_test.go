package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func virtualCases(t *testing.T) string {
	return filepath.Join(Root(t), "tools/e2e/testdata/explore/virtual")
}

func TestAVirtualClockMovesOnlyWhenAllAreBlocked(t *testing.T) {
	for name, c := range map[string]struct {
		verdict, outcomes string
		assumes           bool
	}{
		"shorterWins": {verdict: "ok"},
		"equalsRace":  {verdict: "ok", outcomes: "ab|ba"},
		"exact":       {verdict: "ok", outcomes: "10ms 20ms 30ms 35ms"},
		"watchdog":    {verdict: "ok"},
		"lateLeak":    {verdict: "leak"},
		"ticksOn":     {verdict: "ok", assumes: true},
		"wrongAnyway": {verdict: "data-race"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := exploreTarget(t, virtualCases(t), name, "--clock=virtual", "--leaks")
			require.EqualValues(t, c.verdict, e.Verdict, "%v", e)
			assert.True(t, e.Complete)
			assert.Equal(t, c.outcomes, strings.Join(e.Outcomes, "|"))
			assert.Equal(t, c.assumes, len(e.Assumptions) > 0, e.Assumptions)
		})
	}
}

func TestAFindingThatNeedsAnEarlyTimerNamesTheFlag(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "bug.replay")
	early := exploreTarget(t, virtualCases(t), "shorterWins", "--save", file).Expect(t, "panic", "needs a timer to fire early", "--clock virtual")
	assert.Equal(t, early.Findings, Command{Args: []string{"replay", file}}.JSON(t).Findings)

	anyway := exploreTarget(t, virtualCases(t), "wrongAnyway").Expect(t, "data-race")
	assert.NotContains(t, anyway.Messages(), "--clock")
}

func TestAReplayKeepsItsClock(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "bug.replay")
	found := exploreTarget(t, virtualCases(t), "lateLeak", "--clock=virtual", "--leaks", "--save", file).Expect(t, "leak")
	assert.Equal(t, found.Findings, Command{Args: []string{"replay", file}}.JSON(t).Findings)
	exploreTarget(t, virtualCases(t), "--clock=real").Expect(t, "error", "--clock must be any or virtual")
}
