package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/perf/benchfmt"
)

// bench runs short rounds, and reads the results as benchstat does.
func bench(t *testing.T, args ...string) map[string]*benchfmt.Result {
	r := Interlock(t, append([]string{"bench", "--benchtime=2ms"}, args...)...)
	require.Zero(t, r.Status, "%v", r)
	results := map[string]*benchfmt.Result{}
	for lines := benchfmt.NewReader(strings.NewReader(r.Stdout), "bench"); lines.Scan(); {
		result, ok := lines.Result().(*benchfmt.Result)
		require.True(t, ok, "%v", lines.Result())
		results[result.Name.String()] = result.Clone()
	}
	return results
}

func metric(t *testing.T, results map[string]*benchfmt.Result, name, unit string) float64 {
	require.Contains(t, results, name)
	value, ok := results[name].Value(unit)
	require.True(t, ok, "%s has no %s", name, unit)
	return value
}

// Counts of instructions are the same on every run, so they can be asserted.
func TestBenchmarksDoTheirWork(t *testing.T) {
	t.Parallel()
	results := bench(t, "--icount")
	assert.Len(t, results, 10)
	loop := metric(t, results, "EmptyLoop-1", "insns/op")
	assert.InDelta(t, 2.5, loop, 1, "the loop must be neither removed nor miscounted")
	for _, name := range []string{"SpinLock", "SpinLockIRQ", "Mutex", "Semaphore", "RWSemRead"} {
		assert.Greater(t, metric(t, results, name+"-1", "insns/op"), loop+6, name)
	}
	for name, switches := range map[string]float64{"Yield": 1, "SemPingPong": 2, "SpawnJoin": 1} {
		assert.InDelta(t, switches, metric(t, results, name+"-1", "switches/op"), 0.02, name)
	}
}

func TestTimedBenchmarksRunOnTwoCPUs(t *testing.T) {
	t.Parallel()
	results := bench(t, "boot|contended|cross|fairness")
	assert.Len(t, results, 7)
	assert.Positive(t, metric(t, results, "Boot-2", "sec/op"))
	assert.Positive(t, metric(t, results, "MutexContended-2", "sec/op"))
	assert.LessOrEqual(t, metric(t, results, "Fairness/lock=Ticket-2", "fairness"), 1.0)
}

func TestCostsHardlyGrowWithThreads(t *testing.T) {
	t.Parallel()
	many := "1000"
	if !testing.Short() {
		many = "10000"
	}
	results := bench(t, "--icount", "threads=(10|"+many+")$")
	for op, growth := range map[string]float64{"Switch": 1.05, "Wakeup": 1.05, "Timer": 3} {
		cost := func(threads string) float64 {
			return metric(t, results, "Scale/op="+op+"/threads="+threads+"-1", "insns/op")
		}
		assert.Less(t, cost(many), growth*cost("10"), op)
	}
}

func TestBenchRefusesBadInput(t *testing.T) {
	t.Parallel()
	for line, phrase := range map[string]string{
		"--icount --cpus 2": "--icount needs one CPU",
		"--count 0":         "--count must be 1 or more",
		"--cpus 0":          "--cpus must be from 1 to 32",
		"--benchtime 0":     "--benchtime must be from",
		"(":                 "regular expression",
		"nothing":           "no benchmark matches",
	} {
		r := Interlock(t, append([]string{"bench"}, strings.Fields(line)...)...)
		assert.Equal(t, 2, r.Status, line)
		assert.Contains(t, r.Stderr, phrase)
		assert.Empty(t, r.Stdout)
	}
}
