package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTablesShowMediansAndMarkMisses(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "timed.txt"), []byte(`kernel: linux 6.1
BenchmarkYield-2 1 2000 ns/op
kernel: interlock 0.1.0
BenchmarkYield-2 1 1000 ns/op
BenchmarkYield-2 1 3000 ns/op
BenchmarkYield-2 1 90000 ns/op
`), 0o666))
	r, err := readResults(dir)
	require.NoError(t, err)
	require.Contains(t, timedTable(r), "| Yield | 2 µs | 3 µs | **1.500** | 1 |\n")

	page, err := os.ReadFile("../../../docs/performance.md")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "performance.md"), page, 0o666))
	require.ErrorContains(t, update(dir, dir), "has no result for")
	require.NoDirExists(t, filepath.Join(dir, "plots"))
}
