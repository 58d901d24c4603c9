package random

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"interlock/tools/e2e"
)

const (
	batchSize = 100 // So many programs share a file.

	// The budgets, in states. Without reductions a program has up to 30 times as many.
	reducedBudget, wholeBudget = 3000, 12_000
	smallEnoughToCompare       = 400
)

// A tally counts programs by what became of them.
type tally struct {
	sync.Mutex
	counts map[string]int
}

func (c *tally) add(what string) {
	c.Lock()
	defer c.Unlock()
	c.counts[what]++
}

func (c *tally) String() (text string) {
	for _, what := range slices.Sorted(maps.Keys(c.counts)) {
		text += fmt.Sprintf("\n%6d %s", c.counts[what], what)
	}
	return text
}

// crossCheck explores and runs some programs, and describes each on which the answers disagree.
func crossCheck(t *testing.T, interlock e2e.Command, programs []program, c *tally) (faults []string) {
	file, searches := e2e.Save(t, sourceToExplore(programs)), map[int]search{}
	for _, p := range programs {
		searches[p.seed] = explore(t, interlock, file, p.seed, reducedBudget)
	}
	seen := runForReal(t, interlock, programs, searches)
	for _, p := range programs {
		s := searches[p.seed]
		c.add("programs")
		if s.Complete {
			c.add("searches finished")
		}
		wrong := s.missed(seen[p.seed])
		if excuse := s.excuse(); excuse != "" {
			c.add("searches could be excused by " + excuse)
			if len(wrong) > 0 {
				c.add("searches were excused by " + excuse)
			}
			wrong = nil
		}
		if s.Complete && s.States <= smallEnoughToCompare {
			if whole := explore(t, interlock, file, p.seed, wholeBudget, "--reduce=false"); whole.Complete {
				c.add("searches were compared with --reduce=false")
				wrong = append(wrong, s.differences(whole)...)
			}
		}
		if len(wrong) > 0 {
			c.add("programs show a disagreement")
			faults = append(faults, fmt.Sprintf("%v%s", p, strings.Join(wrong, "\n")))
		}
	}
	return faults
}

// runForReal runs programs under stock Go, under its race detector, and on the kernel's own scheduler.
func runForReal(t *testing.T, interlock e2e.Command, programs []program, searches map[int]search) sightings {
	file, seen := e2e.Save(t, sourceToRun(programs)), sightings{}
	var seeds []int
	for _, p := range programs {
		seeds = append(seeds, p.seed)
	}
	seen.watch(t, "stock Go", stockRunner(t, file, false), 40, seeds)
	for _, flags := range [][]string{{"--cpus=1", "--tick=100us", fmt.Sprint("--seed=", 1+seeds[0])}, {"--cpus=2", fmt.Sprint("--seed=", 2+seeds[0])}} {
		seen.watch(t, "interlock run "+strings.Join(flags, " "), kernelRunner(t, interlock, file, flags...), 10, seeds)
	}
	// The detector would hang on a deadlock, and has nothing to add to a race that is known.
	seeds = slices.DeleteFunc(seeds, func(seed int) bool { return searches[seed].finds("deadlock") || searches[seed].excuse() != "" })
	if hasRaceDetector() {
		seen.watch(t, "stock Go with -race", stockRunner(t, file, true), 20, seeds)
	}
	return seen
}

// chosenSeeds reads INTERLOCK_RANDOM, which is a count of programs, or a count and a first seed such as 1@417.
func chosenSeeds(t *testing.T) (first, count int) {
	switch chosen := os.Getenv("INTERLOCK_RANDOM"); {
	case chosen != "":
		_, err := fmt.Sscanf(chosen+"@0", "%d@%d", &count, &first)
		require.True(t, err == nil && count > 0 && first >= 0, "INTERLOCK_RANDOM must be COUNT or COUNT@FIRST, not %q", chosen)
		return first, count
	case testing.Short():
		return 0, len(topics)
	}
	return 0, 200
}

func TestTheExplorerMissesNothingInRandomPrograms(t *testing.T) {
	t.Parallel()
	first, count := chosenSeeds(t)
	interlock := e2e.Command{Program: os.Getenv("INTERLOCK_RANDOM_COMMAND")}
	c := &tally{counts: map[string]int{}}
	t.Cleanup(func() { t.Log(c) })
	for from := first; from < first+count; from += batchSize {
		t.Run(fmt.Sprint("from seed ", from), func(t *testing.T) {
			t.Parallel()
			for _, fault := range crossCheck(t, interlock, generate(from, min(batchSize, first+count-from)), c) {
				t.Error(fault)
			}
		})
	}
}
