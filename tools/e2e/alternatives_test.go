package e2e

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

func TestAlternativesRun(t *testing.T) {
	machines := []string{"--cpus=2"}
	if !testing.Short() {
		machines = append(machines, "--cpus=1", "--cpus=4 --preempt=voluntary", "--cpus=1 --preempt=none")
	}
	for _, c := range []struct {
		command string
		verdict report.Verdict
		output  string
	}{
		{"bank with=locks threads=4 transfers=50", report.OK, "total 40\n"},
		{"bank with=stm threads=4 transfers=50", report.OK, "total 40\n"},
		{"bank with=none", "assertion", "total "},
		{"parallel-sum with=reduction threads=3 n=100", report.OK, "\n5050\n"},
		{"parallel-sum with=critical threads=3 n=100", report.OK, "\n5050\n"},
		{"parallel-sum with=immutable threads=3 n=100", report.OK, "5050\n"},
		{"parallel-sum with=shared", "assertion", ""},
		{"transactions protocol=2pl", report.OK, "was rolled back"},
		{"transactions protocol=timestamp", report.OK, "was rolled back"},
		{"transactions protocol=serial", report.OK, "A = 1050\nB = 950\n"},
		{"transactions protocol=none", "assertion", "not conflict-serialisable: cycle T0 -> T1 -> T0"},
		{"transactions protocol=2pl threads=6 transfers=20 accounts=5", report.OK, "480 reads and writes is conflict-serialisable"},
		{"transactions protocol=timestamp threads=6 transfers=20 accounts=5", report.OK, "480 reads and writes is conflict-serialisable"},
		{"schedule ops=W1(a),r0(A);w0(B)", report.OK, "\nconflict-serialisable: serial order T1 T0\n"},
		{"schedule ops=r0(A),w1(A),w0(A)", report.OK, "\nnot conflict-serialisable: cycle T0 -> T1 -> T0\n"},
		{"schedule ops=r0(A),x", report.Error, ""},
	} {
		for _, machine := range machines {
			t.Run(c.command+" "+machine, func(t *testing.T) {
				t.Parallel()
				words := strings.Fields(c.command + " " + machine)
				assert.Contains(t, Run(t, words[0], words[1:]...).Expect(t, c.verdict).Output, c.output)
			})
		}
	}
}

func TestAlternativesOnEverySchedule(t *testing.T) {
	for _, c := range []struct {
		command string
		outcome string // The only one, if the program is right.
		failure string
		long    bool
	}{
		{command: "transactions protocol=2pl", outcome: "A = 1050\nB = 950\n"},
		{command: "transactions protocol=timestamp", outcome: "A = 1050\nB = 950\n"},
		{command: "transactions protocol=serial", outcome: "A = 1050\nB = 950\n", long: true},
		{command: "transactions protocol=none", failure: "not conflict-serialisable"},
		{command: "bank with=stm transfers=1", outcome: "total 20\n"},
		{command: "bank with=stm", outcome: "total 20\n", long: true}, // The second transfer may have to Retry.
		{command: "bank with=locks", outcome: "total 20\n", long: true},
		{command: "bank with=none", failure: "an update was lost"},
		{command: "parallel-sum with=reduction", outcome: "10\n"},
		{command: "parallel-sum with=critical", outcome: "10\n", long: true},
		{command: "parallel-sum with=immutable", outcome: "10\n", long: true},
		{command: "parallel-sum with=shared", failure: "an update was lost", long: true},
		{command: "testdata/txn abort 2pl", long: true},
		{command: "testdata/txn abort timestamp", long: true},
		{command: "testdata/txn abort none", failure: "rests on a write that was undone", long: true},
		{command: "testdata/txn ring 2pl", long: true},
		{command: "testdata/txn ring timestamp", long: true},
	} {
		if c.long && testing.Short() {
			continue
		}
		t.Run(c.command, func(t *testing.T) {
			t.Parallel()
			r := Command{Args: strings.Fields("explore " + c.command + " --timeout=0"), Dir: filepath.Join(Root(t), "tools/e2e")}.JSON(t)
			if c.failure != "" {
				r.Expect(t, "assertion", c.failure)
				return
			}
			var search struct {
				Complete bool
				Outcomes []string
			}
			require.NoError(t, json.Unmarshal([]byte(r.Expect(t, report.OK).Stdout), &search))
			assert.True(t, search.Complete)
			assert.Equal(t, []string{c.outcome}, search.Outcomes)
		})
	}
}
