package e2e

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// A tally follows the output of runs on one disk, and knows how many transfers the next may find.
type tally struct{ least, most int }

func (k *tally) follow(t *testing.T, output string) {
	t.Helper()
	for line := range strings.Lines(output) {
		verb, number, _ := strings.Cut(line, " ")
		number, whole := strings.CutSuffix(number, "\n")
		if !whole {
			break
		}
		n, err := strconv.Atoi(number)
		require.NoError(t, err, line)
		if verb == "recovered" {
			require.True(t, k.least <= n && n <= k.most, "recovered %d after %d were acknowledged", n, k.least)
		} else {
			require.Equal(t, fmt.Sprintln("committed", k.least+1), line)
		}
		*k = tally{n, n + 1} // One more may be stable, and not yet acknowledged.
	}
}

// settle recovers, which also checks the total of the accounts.
func (k *tally) settle(t *testing.T, disks []string) {
	t.Helper()
	r := recoveryCommand(disks, "transfers=0").JSON(t).Expect(t, report.OK)
	require.Contains(t, r.Output, "recovered")
	k.follow(t, r.Output)
}

// pullThePlug kills QEMU a little after it has printed some lines, and returns all that it printed.
func pullThePlug(t *testing.T, disks []string, cpus, lines int, delay time.Duration, meanwhile func()) string {
	pidFile := filepath.Join(t.TempDir(), "pid")
	cmd := recoveryCommand(disks, "transfers=1000000000", "--timeout=0", "--max-output=1G", fmt.Sprint("--cpus=", cpus), "--qemu-args", "-pidfile '"+pidFile+"'").Cmd(t)
	var output, said strings.Builder
	cmd.Stderr = &said
	pipe, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	reader := bufio.NewReader(io.TeeReader(pipe, &output))
	for range lines {
		if _, err := reader.ReadString('\n'); err != nil {
			require.Fail(t, "the run ended early", "%v: %s", cmd.Wait(), &said)
		}
	}
	var pid int
	require.Eventually(t, func() bool {
		text, _ := os.ReadFile(pidFile)
		_, err := fmt.Sscanf(string(text), "%d\n", &pid)
		return err == nil && strings.HasSuffix(string(text), "\n")
	}, safetyLimit, time.Millisecond)
	meanwhile()
	time.Sleep(delay) // It only varies the point: every point must pass.
	require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))
	io.Copy(io.Discard, reader)
	cmd.Wait()
	require.Regexp(t, "QEMU (was killed|could not start)", said.String())
	return output.String()
}

func TestDiskSurvivesQEMUBeingKilled(t *testing.T) {
	t.Parallel()
	kills := 40
	if testing.Short() {
		kills = 2
	}
	for copies := 1; copies <= 2; copies++ {
		disks, random := diskFlags(t, copies), rand.New(rand.NewPCG(uint64(copies), 9))
		var k tally
		for i := range kills {
			lines, delay := 1+random.IntN(40), time.Duration(random.IntN(3000))*time.Microsecond
			if i%4 == 3 { // During the boot, or recovery.
				lines, delay = 0, 100*delay
			}
			k.follow(t, pullThePlug(t, disks, 1+i%2, lines, delay, func() {}))
		}
		k.settle(t, disks)
		assert.Positive(t, k.least)
	}
}

func TestDiskInUseIsRefused(t *testing.T) {
	t.Parallel()
	disk := diskFlags(t, 1)
	var k tally
	k.follow(t, pullThePlug(t, disk, 2, 1, 0, func() {
		recoveryCommand(disk).JSON(t).Expect(t, report.Error, "another run is using it")
	}))
	k.settle(t, disk)
}

// failing returns the flags that put QEMU's blkdebug under a disk, to fail its nth read, write or flush.
func failing(t *testing.T, disk int, operation string, n int) []string {
	event := map[string]string{"read": "read_aio", "write": "write_aio", "flush": "flush_to_disk"}[operation]
	rules := fmt.Sprintf("[inject-error]\nevent = %q\niotype = %q\nstate = \"%d\"\nerrno = \"5\"\nonce = \"on\"\n", event, operation, n)
	for state := 1; state <= n; state++ {
		rules += fmt.Sprintf("[set-state]\nevent = %q\nstate = \"%d\"\nnew_state = \"%d\"\n", event, state, state+1)
	}
	file := filepath.Join(Folder(t, map[string]string{"rules": rules}), "rules")
	return []string{"--qemu-args", fmt.Sprintf("-set 'drive.disk%d.file=blkdebug:%s:/dev/fdset/%[1]d'", disk, file)}
}

// Each run recovers from a crash and makes two transfers, and one operation in all that fails.
func TestDiskErrorsAreReportedAndLoseNothing(t *testing.T) {
	t.Parallel()
	first, last := 1, math.MaxInt
	if testing.Short() {
		first, last = 8, 8
	}
	for copies := 1; copies <= 2; copies++ {
		disks := diskFlags(t, copies)
		recoveryCommand(disks, "transfers=1", "crash=yes").JSON(t).Expect(t, report.OK)
		crashed := readImage(t, disks[1])
		for _, operation := range []string{"write", "flush"} {
			acknowledged := map[int]bool{}
			for n := first; n <= last; n++ {
				for i := 1; i < len(disks); i += 2 {
					require.NoError(t, os.WriteFile(disks[i], crashed, 0o666))
				}
				k := tally{1, 1}
				r := recoveryCommand(disks, append(failing(t, copies-1, operation, n), "transfers=2")...).JSON(t)
				if r.Verdict == report.OK && len(acknowledged) == 3 { // There is no nth, and errors have struck before, between and after the transfers.
					break
				}
				r.Expect(t, report.Error, "cannot "+operation, disks[len(disks)-1], "I/O error")
				k.follow(t, r.Output)
				acknowledged[k.least] = true
				k.settle(t, disks)
			}
		}
	}
}

func TestDiskThatCannotBeRead(t *testing.T) {
	t.Parallel()
	disks := diskFlags(t, 2)
	recoveryCommand(disks, "transfers=1").JSON(t).Expect(t, report.OK)
	r := recoveryCommand(disks[:2], failing(t, 0, "read", 20)...).JSON(t)
	assert.Empty(t, r.Expect(t, report.Error, "cannot read sector", "I/O error").Output)

	r = recoveryCommand(disks, append(failing(t, 0, "read", 20), "transfers=1")...).Run(t)
	assert.Equal(t, "recovered 1\ncommitted 2\n", r.Stdout)
	assert.Contains(t, r.Stderr, "it could not be read")
}
