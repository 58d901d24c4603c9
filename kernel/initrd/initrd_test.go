//go:build !interlock

package initrd

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/u-root/u-root/pkg/cpio"
)

// pack has u-root write an archive, from names and contents in turn.
func pack(t testing.TB, namesAndContents ...string) []byte {
	var archive bytes.Buffer
	w := cpio.Newc.Writer(&archive)
	for rest := namesAndContents; len(rest) > 0; rest = rest[2:] {
		require.NoError(t, w.WriteRecord(cpio.StaticFile(rest[0], rest[1], 0o444)))
	}
	require.NoError(t, cpio.WriteTrailer(w))
	return archive.Bytes()
}

func TestEveryPaddingIsRead(t *testing.T) {
	for nameSize := 1; nameSize <= 5; nameSize++ {
		for size := range 6 {
			name, data := strings.Repeat("n", nameSize), strings.Repeat("\x00", size)
			require.Empty(t, Open(pack(t, name, data, "next", "file")))
			assert.Equal(t, []byte(data), File(name))
			assert.Equal(t, "file", string(File("next")))
			assert.Nil(t, File("absent"))
		}
	}
}

func TestArgumentsAndOptions(t *testing.T) {
	require.Empty(t, Open(pack(t, "args", "main\x00a b,c\x00\x00é\n\x00", "options", "seeds=1\nseed=42\nname=a=b\n")))
	assert.Equal(t, []string{"main", "a b,c", "", "é\n"}, Args())
	assert.Equal(t, "a=b", Option("name"))
	assert.Equal(t, 42, Number("seed", 7))
	assert.Equal(t, 7, Number("tick", 7))
}

func TestADamagedArchiveIsRefused(t *testing.T) {
	archive := pack(t, "args", "main\x00")
	for size := range bytes.Index(archive, []byte(lastName)) + len(lastName) {
		assert.Contains(t, Open(archive[:size]), "not a whole cpio archive", "cut to %d bytes", size)
	}
	for _, offset := range []int{0, sizeField, nameField} {
		for _, b := range []byte("fg") {
			damaged := bytes.Clone(archive)
			damaged[offset] = b
			assert.NotEmpty(t, Open(damaged), "%c at %d", b, offset)
		}
	}
}

// FuzzParse checks that the files of any archive that we accept survive being packed again by u-root.
func FuzzParse(f *testing.F) {
	f.Add(pack(f, "args", "main\x00", "options", "seed=1\n"))
	f.Add(pack(f))
	f.Add([]byte(magic + strings.Repeat("f", headerSize)))
	f.Fuzz(func(t *testing.T, archive []byte) {
		files, ok := parse(archive)
		require.True(t, ok || files == nil)
		for _, f := range files {
			again, ok := parse(pack(t, "name", string(f.data)))
			require.True(t, ok)
			require.Equal(t, []file{{[]byte("name"), f.data}}, again)
		}
	})
}
