package diskimage

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func names(t *testing.T, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func TestARefusedFileIsUntouchedAndNothingIsCreated(t *testing.T) {
	withVersion := func(v byte) []byte { image := blank(); image[len(magic)] = v; return image }
	for _, c := range []struct {
		data []byte
		want string
	}{
		{nil, "not an Interlock disk image"},
		{[]byte("package main\n"), "not an Interlock disk image"},
		{make([]byte, imageSize), "not an Interlock disk image"},
		{[]byte(magic), "not an Interlock disk image"},
		{withVersion(2), "version 2, and this Interlock knows only version 1"},
		{append(withVersion(2), 0), "version 2"},
		{withVersion(0), "label is damaged"},
		{blank()[:1000], "it has 1000 bytes"},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "theirs")
		require.NoError(t, os.WriteFile(path, c.data, 0o666))
		_, err := Open([]string{filepath.Join(dir, "new"), path}, nil)
		assert.ErrorContains(t, err, c.want)
		after, _ := os.ReadFile(path)
		assert.True(t, bytes.Equal(c.data, after))
		assert.Equal(t, []string{"theirs"}, names(t, dir))
	}
}

func TestPathsThatCannotBeImages(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("a", blank(), 0o666))
	require.NoError(t, os.Symlink("a", "alias"))
	require.NoError(t, os.Symlink("nowhere", "dangling"))
	require.NoError(t, os.WriteFile("kept", blank(), 0o444))
	require.NoError(t, syscall.Mkfifo("pipe", 0o666))
	for want, paths := range map[string][]string{
		"it is a directory":   {"."},
		"not a regular file":  {"pipe"},
		"a link to nowhere":   {"dangling"},
		"it is read-only":     {"kept"},
		"no such file":        {"missing/b"},
		"not a directory":     {"a/b"},
		"needs the name":      {""},
		"the same file":       {"a", "alias"},
		"or two for a mirror": {"b", "c", "d"},
	} {
		_, err := Open(paths, nil)
		assert.ErrorContains(t, err, want)
	}
	assert.Equal(t, []string{"a", "alias", "dangling", "kept", "pipe"}, names(t, "."))
	set, err := Open([]string{"alias"}, nil)
	require.NoError(t, err, "a refusal must leave no lock behind")
	set.Close()
}

func TestRunsThatCreateOneImageAtOnceAllFindItWhole(t *testing.T) {
	dir := t.TempDir()
	path, seen := filepath.Join(dir, "a"), make([][]byte, 8)
	var runs sync.WaitGroup
	for i := range seen {
		runs.Go(func() {
			if !assert.NoError(t, Set{}.create(path, nil)) {
				return
			}
			seen[i], _ = os.ReadFile(path)
		})
	}
	runs.Wait()
	assert.Len(t, slices.CompactFunc(seen, bytes.Equal), 1, "nobody may replace another's image")
	assert.NoError(t, check(seen[0], int64(len(seen[0]))))
	assert.Equal(t, []string{"a"}, names(t, dir))
}
