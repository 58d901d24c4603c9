package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// diskFlags names new images in a new folder.
func diskFlags(t testing.TB, disks int) (flags []string) {
	dir := t.TempDir()
	for i := range disks {
		flags = append(flags, "--disk", filepath.Join(dir, fmt.Sprintf("file:%d, format=qcow2.img", i)))
	}
	return flags
}

func recoveryCommand(disks []string, args ...string) Command {
	return Command{Args: append(append([]string{"run", "recovery"}, args...), disks...)}
}

func readImage(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func damageSector(t *testing.T, path string, sector int) {
	data := readImage(t, path)
	data[512*sector+3] ^= 0xff
	require.NoError(t, os.WriteFile(path, data, 0o666))
}

func TestDiskKeepsTransfersFromRunToRun(t *testing.T) {
	t.Parallel()
	disk := diskFlags(t, 1)
	r := recoveryCommand(disk, "transfers=1", "crash=yes").Run(t)
	assert.Equal(t, "recovered 0\ncommitted 1\n", r.Stdout)
	assert.Contains(t, r.Stderr, "Created the disk image")

	crashed := readImage(t, disk[1])
	r = recoveryCommand(disk, "log=only").Run(t)
	assert.True(t, strings.HasSuffix(r.Stdout, "<T0 commits>\n<T1 starts>\n<T1, A, 1000, 950>\n<T1, B, 1000, 1050>\n<T1, K, 0, 1>\n<T1 commits>\n"+
		"<T2 starts>\n<T2, B, 1050, 990>\n"), "%v", r)
	assert.True(t, bytes.Equal(crashed, readImage(t, disk[1])), "printing the log must change nothing")

	r = recoveryCommand(disk, "transfers=2", "--cpus", "1").Run(t)
	assert.Equal(t, Result{Stdout: "recovered 1\ncommitted 2\ncommitted 3\n", Stderr: "Recovery undid T2 and redid T0, T1.\n"}, r)
}

func TestDiskOfVersion1StillOpens(t *testing.T) {
	t.Parallel()
	// It was made with transfers=60 crash=yes. It stands for the images that users have, so never make it again.
	packed, err := gzip.NewReader(bytes.NewReader(readImage(t, "testdata/disk/version1.img.gz")))
	require.NoError(t, err)
	image, err := io.ReadAll(packed)
	require.NoError(t, err)
	disk := diskFlags(t, 1)
	require.NoError(t, os.WriteFile(disk[1], image, 0o666))
	r := recoveryCommand(disk, "transfers=1").Run(t)
	assert.Equal(t, Result{Stdout: "recovered 60\ncommitted 61\n", Stderr: "Recovery undid T61 and redid 10 transactions from T51 to T60.\n"}, r)
}

func TestDiskMirror(t *testing.T) {
	t.Parallel()
	both := diskFlags(t, 2)
	first, second := both[1], both[3]
	recoveryCommand(both[2:], "transfers=2").JSON(t).Expect(t, report.OK)
	r := recoveryCommand(both, "transfers=1").Run(t) // The new one is named first, and must not win.
	assert.Equal(t, "recovered 2\ncommitted 3\n", r.Stdout)
	sound := readImage(t, first)

	damageSector(t, first, 2)
	damageSector(t, second, 12)
	r = recoveryCommand(both, "transfers=0").Run(t)
	assert.Equal(t, "recovered 3\n", r.Stdout)
	assert.Contains(t, r.Stderr, fmt.Sprintf("mended sector 2 of %s from %s", first, second))
	assert.Contains(t, r.Stderr, fmt.Sprintf("mended sector 12 of %s from %s", second, first))
	assert.True(t, bytes.Equal(sound, readImage(t, first)) && bytes.Equal(sound, readImage(t, second)))

	damageSector(t, first, 12)
	damageSector(t, second, 12)
	assert.Empty(t, recoveryCommand(both).JSON(t).Expect(t, report.Error, "both copies", "sector 12").Output)

	other := diskFlags(t, 1)
	require.NoError(t, os.WriteFile(first, sound, 0o666))
	recoveryCommand(other).JSON(t).Expect(t, report.OK)
	recoveryCommand(append(other, both[:2]...)).JSON(t).Expect(t, report.Error, "not a mirror")
	assert.True(t, bytes.Equal(sound, readImage(t, first)))
}

func TestDiskThatIsForeignIsRefused(t *testing.T) {
	t.Parallel()
	essay := filepath.Join(Folder(t, map[string]string{"essay.txt": "my essay"}), "essay.txt")
	Run(t, "recovery", "--disk", essay).Expect(t, report.Error, essay, "not an Interlock disk image")
	assert.Equal(t, "my essay", string(readImage(t, essay)))
}

func TestDiskWithAWrongTotalFailsTheCheck(t *testing.T) {
	t.Parallel()
	disk := diskFlags(t, 1)
	RunSource(t, `package main
import ("interlock/kernel/disk"; "interlock/kernel/disk/wal")
func main() {
	volume, _ := disk.Open(nil)
	store, _, _ := wal.Open(volume)
	tx := store.Begin()
	tx.Write('A', 3999)
	tx.Commit()
}`, disk...).Expect(t, report.OK)
	recoveryCommand(disk).JSON(t).Expect(t, "assertion", "hold 3999, and should hold 4000")
}

func TestDiskIsInMemoryUnlessOneIsGiven(t *testing.T) {
	t.Parallel()
	r := recoveryCommand(nil, "transfers=1", "crash=yes").Run(t)
	assert.Equal(t, "recovered 0\ncommitted 1\nrecovered 1\n", r.Stdout)
	assert.Contains(t, r.Stderr, "keeps nothing")
	assert.Contains(t, r.Stderr, "undid T2")
}

// diskSpeed runs testdata/disk/speed, and returns the seconds that recovery and the commits took.
func diskSpeed(b *testing.B, disks []string, transfers int) (recovery, commits float64) {
	r := Run(b, filepath.Join(Root(b), "tools/e2e/testdata/disk/speed"), append([]string{fmt.Sprint(transfers), "--timeout", "0"}, disks...)...)
	_, err := fmt.Sscan(r.Expect(b, report.OK).Output, &recovery, &commits)
	require.NoError(b, err)
	return recovery / 1e9, commits / 1e9
}

func BenchmarkDiskCommits(b *testing.B) {
	const transfers = 1000
	for disks := 1; disks <= 2; disks++ {
		b.Run(fmt.Sprint("disks=", disks), func(b *testing.B) {
			total := 0.0
			for b.Loop() {
				_, seconds := diskSpeed(b, diskFlags(b, disks), transfers)
				total += seconds
			}
			b.ReportMetric(float64(b.N*transfers)/total, "commits/s")
		})
	}
}

// Both histories end just before a checkpoint, where recovery has most to do.
func BenchmarkDiskRecovery(b *testing.B) {
	for _, history := range []int{500, 5000} {
		b.Run(fmt.Sprint("history=", history), func(b *testing.B) {
			disk, total := diskFlags(b, 1), 0.0
			diskSpeed(b, disk, history)
			crashed := readImage(b, disk[1])
			for b.Loop() {
				require.NoError(b, os.WriteFile(disk[1], crashed, 0o666))
				seconds, _ := diskSpeed(b, disk, 0)
				total += seconds
			}
			b.ReportMetric(1000*total/float64(b.N), "ms/recovery")
		})
	}
}
