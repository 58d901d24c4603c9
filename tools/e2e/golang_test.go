package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// Tests of kernel/std and kernel/heap, on the programs in testdata/go.

func goProgram(t *testing.T, name string) string {
	return filepath.Join(Root(t), "tools", "e2e", "testdata", "go", name, "main.go")
}

func TestProgramsPrintWhatGoRunPrints(t *testing.T) {
	toolchains := []string{"local"}
	if !testing.Short() {
		toolchains = append(toolchains, "go1.27.3")
	}
	for _, toolchain := range toolchains {
		for _, name := range []string{"language", "library"} {
			t.Run(toolchain+"/"+name, func(t *testing.T) {
				t.Parallel()
				var env []string
				if toolchain != "local" {
					env = []string{"GOTOOLCHAIN=" + toolchain}
				}
				stock := func(args ...string) ([]byte, error) {
					cmd := exec.Command("go", args...)
					cmd.Dir, cmd.Env = t.TempDir(), append(cmd.Environ(), env...)
					return cmd.CombinedOutput()
				}
				if said, err := stock("version"); err != nil {
					t.Skipf("cannot get %s: %s", toolchain, said)
				}
				want, err := stock("run", goProgram(t, name))
				require.NoError(t, err, "%s", want)
				got := Command{Args: []string{"run", goProgram(t, name)}, Env: env}.JSON(t)
				assert.Equal(t, string(want), got.Expect(t, "ok").Output)
			})
		}
	}
}

func TestEndings(t *testing.T) {
	file := goProgram(t, "endings")
	for _, c := range []struct {
		name          string
		verdict       report.Verdict
		says          string
		place, output string
	}{
		{"panic", "panic", "gave up", "// the panic", "deferred\n"},
		{"repanic", "panic", "panic: main.status(3)", "", ""},
		{"nil", "panic", "nil pointer dereference", "// the nil pointer", ""},
		{"handler", "panic", "an interrupt handler", "", ""},
		{"exit0", "ok", "", "", ""},
		{"exit3", "panic", "exit status 3", "// the exit", ""},
		{"return", "ok", "", "", ""},
		{"goexit", "deadlock", "", "", ""},
		{"unlock", "panic", "unlock of unlocked mutex", "", ""},
		{"ticker", "deadlock", `"never"`, "// the wait", ""},
		{"recursion", "panic", "stack overflow", "// the recursion", ""},
		{"threads", "panic", "too many threads", "", ""},
		{"hoarding", "panic", "out of memory", "// the hoard", ""},
		{"huge", "panic", "out of memory", "", ""},
		{"churn", "ok", "", "", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			r := Run(t, file, "end="+c.name, "--timeout", "200s").Expect(t, c.verdict, c.says)
			assert.Equal(t, c.output, r.Output)
			if c.place != "" {
				source, err := os.ReadFile(file)
				require.NoError(t, err)
				assert.Contains(t, r.Lines(), LineOf(t, string(source), c.place))
			}
		})
	}
}

func TestEndlessPrintingMeetsALimit(t *testing.T) {
	if testing.Short() {
		t.Skip("sends megabytes down the serial line")
	}
	r := Run(t, goProgram(t, "endings"), "end=printing", "--timeout", "200s").Expect(t, "panic", "limit")
	assert.True(t, strings.HasPrefix(r.Output, "xxx"))
}

func TestCollectorKeepsWhatThreadsHold(t *testing.T) {
	machines, collections := []string{"1 full", "2 full", "4 none"}, "collections=30"
	if !testing.Short() {
		machines, collections = append(machines, "2 voluntary", "4 full", "8 full"), "collections=300"
	}
	for _, machine := range machines {
		t.Run(machine, func(t *testing.T) {
			cpus, preempt, _ := strings.Cut(machine, " ")
			r := Run(t, goProgram(t, "collector"), collections, "--cpus", cpus, "--preempt", preempt, "--timeout", "200s")
			assert.Equal(t, "true false true 800 main.find\n", r.Expect(t, "ok").Output)
		})
	}
}

func TestSynchronisationNeverAllocates(t *testing.T) {
	t.Parallel()
	const want = "control 400\nyield 0\nsleep 0\nspinlock 0\nmutex 0\nsemaphore 0\ngo mutex 0\nchannel 0\n"
	assert.Equal(t, want, Run(t, goProgram(t, "noalloc")).Expect(t, "ok").Output)
}

func TestDeadVariablesKeepNothingAlive(t *testing.T) {
	t.Parallel()
	machines := []string{"2", "1"}
	if testing.Short() {
		machines = machines[:1]
	}
	for _, cpus := range machines {
		r := Run(t, goProgram(t, "streams"), "--cpus", cpus, "--ram", "64M", "--timeout", "200s").Expect(t, "ok")
		assert.Equal(t, "between threads\nfrom an argument\nfrom a go statement\n", r.Output)
	}
}
