package image

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCacheKeepsWhatWasUsedLast(t *testing.T) {
	b, s := &Builder{Cache: t.TempDir()}, shelf{"test", 2}
	var made []string
	use := func(key string, age time.Duration) {
		dir, err := b.cached(s, key, func(string) error { made = append(made, key); return nil })
		require.NoError(t, err)
		then := time.Now().Add(-age)
		require.NoError(t, os.Chtimes(dir, then, then))
	}
	use("a", 5*time.Hour)
	use("b", 4*time.Hour)
	use("a", 3*time.Hour)
	use("c", 2*time.Hour) // b goes.
	use("a", 0)
	use("b", 0) // c goes.
	use("d", 0) // Nothing goes: all are in use.
	assert.Equal(t, []string{"a", "b", "c", "b", "d"}, made)
	left, _ := filepath.Glob(filepath.Join(b.Cache, "test", "*"))
	assert.Len(t, left, 3)
}

func TestCacheKeepsAnOldEntryThatIsPinned(t *testing.T) {
	parent := t.TempDir()
	entry := filepath.Join(parent, "a")
	require.NoError(t, os.Mkdir(entry, 0o777))
	require.NoError(t, os.Chtimes(entry, time.Unix(1, 0), time.Unix(1, 0)))
	pinned := pin(entry)
	trim(parent, 0)
	assert.DirExists(t, entry)
	pinned.Close()
	trim(parent, 0)
	assert.NoDirExists(t, entry)
}

func TestAFailedBuildLeavesNothing(t *testing.T) {
	b := &Builder{Cache: t.TempDir()}
	_, err := b.cached(imageShelf, "key", func(string) error { return errors.New("broken") })
	assert.EqualError(t, err, "broken")
	left, _ := filepath.Glob(filepath.Join(b.Cache, "*", "*"))
	assert.Empty(t, left)
}
