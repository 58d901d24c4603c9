package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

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
