package e2e

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// stepsShown counts the numbered rows of a result's first table.
func stepsShown(e exploration) int {
	return len(regexp.MustCompile(`(?m)^ +\d+  `).FindAllString(e.Findings[0].Message, -1))
}

func TestHunting(t *testing.T) {
	t.Parallel()
	file := explorerData(t, "large.go")
	t.Run("a deadlock of ten is caught early, and told without a needless step", func(t *testing.T) {
		e := exploreTarget(t, file, "table", "--max-states=1000000")
		e.Expect(t, "deadlock", "forks[9]")
		assert.Less(t, e.Transitions, 40_000)
		assert.NotContains(t, e.Findings[0].Message, "unlocks", "nobody has to eat first")
		assert.LessOrEqual(t, stepsShown(e), 31, "ten starts, ten locks, and eleven waits")
	})
	t.Run("with a hunter, far beyond the search", func(t *testing.T) {
		saved := filepath.Join(t.TempDir(), "bug.replay")
		e := exploreTarget(t, file, "late", "--hunters=1", "--save", saved)
		e.Expect(t, "panic", "the last round")
		assert.Len(t, e.Findings, 1, "to be stopped by a hunter is not to be incomplete")
		Command{Args: []string{"replay", saved}}.JSON(t).Expect(t, "panic", "the last round")
	})
	t.Run("among a hundred threads", func(t *testing.T) {
		saved := filepath.Join(t.TempDir(), "bug.replay")
		exploreTarget(t, file, "hundred", "--ram=512M", "--save", saved).Expect(t, "panic", "a deposit was lost")
		Command{Args: []string{"replay", saved}}.JSON(t).Expect(t, "panic", "a deposit was lost")
	})
	t.Run("the small stack of an extra thread is no panic", func(t *testing.T) {
		exploreTarget(t, file, "tall").Expect(t, "incomplete", "beyond the first 32")
	})
}

func TestIncompleteNamesWhatGrows(t *testing.T) {
	t.Parallel()
	file := explorerData(t, "large.go")
	line := func(marker string) string { return fmt.Sprintf("large.go:%d", LineOf(t, readText(t, file), marker)) }
	for args, says := range map[string][]string{
		"counter":   {`Variable "tickets" takes at least`, "let a counter wrap"},
		"local":     {`A local variable of thread "main"`, line("// counts")},
		"list":      {"The objects made at " + line("// links"), "Bound the list"},
		"recursion": {`The stack of thread "main"`, "Bound the recursion"},
		"clock":     {"reads the clock", "Keep time.Now"},
		"orders":    {"Nothing was seen to grow", "orders of 9 threads"},
	} {
		t.Run(args, func(t *testing.T) {
			exploreTarget(t, append([]string{file, "--max-states=200"}, strings.Fields(args)...)...).Expect(t, "incomplete", says...)
		})
	}
}
