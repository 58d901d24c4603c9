package random

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/e2e"
)

// plantedFaults are changes that make the explorer prove too much, each with a program that shows it.
var plantedFaults = []struct {
	bug   e2e.Bug
	shape pattern
	says  string
}{
	{ // An object stays private, though a go statement has handed it on.
		e2e.Bug{Package: "kernel/explore/machine", Function: "Machine.handleEvent", At: "Publish()", Becomes: "if false { … }"},
		"GO END; all.Add(1); n := 0; go func() { n++; all.Done() }(); n++", "[data-race] with --reduce=false",
	},
	{ // Every choice goes its first way. The run on one CPU follows its seed, and takes the other way too.
		e2e.Bug{Package: "kernel/explore/machine", Function: "Machine.Moves", At: ".Size", Becomes: "min(…, 1)"},
		"a, b := make(chan int), make(chan int); close(a); close(b); select { case <-a: SEEN = 1; case <-b: }", "but not ok",
	},
}

func TestTheCheckCatchesAFaultyExplorer(t *testing.T) {
	t.Parallel()
	var bugs []e2e.Bug
	var programs []program
	for seed, fault := range plantedFaults {
		bugs, programs = append(bugs, fault.bug), append(programs, new(writer).write(seed, nil, fault.shape))
	}
	env := e2e.Plant(t, bugs)
	if testing.Short() {
		t.Skip("every fault still has its place; to look for them takes one more kernel")
	}
	faults := crossCheck(t, e2e.Command{Env: env}, programs, &tally{counts: map[string]int{}})
	require.Len(t, faults, len(plantedFaults))
	for i, fault := range plantedFaults {
		assert.Contains(t, faults[i], fault.says)
	}
}
