package random

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/e2e"
)

// plantedFaults are changes that make the explorer prove too much, each with a program that shows it.
var plantedFaults = []struct {
	file, old, new string
	shape          pattern
	says           string
}{
	{ // An object stays private, though a go statement has handed it on.
		"kernel/explore/machine/events.go", "m.Memory.Publish()", "",
		"GO END; all.Add(1); n := 0; go func() { n++; all.Done() }(); n++", "[data-race] with --reduce=false",
	},
	{ // Every choice goes its first way. The run on one CPU follows its seed, and takes the other way too.
		"kernel/explore/machine/moves.go", "range t.next.Size", "range 1",
		"a, b := make(chan int), make(chan int); close(a); close(b); select { case <-a: SEEN = 1; case <-b: }", "but not ok",
	},
}

func TestTheCheckCatchesAFaultyExplorer(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	for _, layer := range []string{"arch", "boot", "kernel", "sched", "sync", "user"} {
		require.NoError(t, os.CopyFS(filepath.Join(root, layer), os.DirFS(filepath.Join(e2e.Root(t), layer))))
	}
	for _, file := range []string{"go.mod", "linker.ld"} {
		require.NoError(t, os.Symlink(filepath.Join(e2e.Root(t), file), filepath.Join(root, file)))
	}
	var programs []program
	for seed, fault := range plantedFaults {
		path := filepath.Join(root, fault.file)
		text, _ := os.ReadFile(path)
		require.Equal(t, 1, strings.Count(string(text), fault.old), "%s no longer has the one place for %q", fault.file, fault.old)
		require.NoError(t, os.WriteFile(path, []byte(strings.Replace(string(text), fault.old, fault.new, 1)), 0o666))
		programs = append(programs, new(writer).write(seed, nil, fault.shape))
	}
	if testing.Short() {
		t.Skip("every fault still has its place; to look for them takes one more kernel")
	}
	faults := crossCheck(t, e2e.Command{Env: []string{"INTERLOCK_ROOT=" + root}}, programs, &tally{counts: map[string]int{}})
	require.Len(t, faults, len(plantedFaults))
	for i, fault := range plantedFaults {
		assert.Contains(t, faults[i], fault.says)
	}
}
