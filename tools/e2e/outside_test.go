package e2e

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/tools/report"
)

// Other people's tests, from where they lie. One CPU counts instructions for its clock, so a busy host changes nothing.
// docs/tests.md says why those that do not pass cannot.
func TestOutsideSuitesPass(t *testing.T) {
	if testing.Short() {
		t.Skip("boots two hundred times")
	}
	library := filepath.Join(strings.TrimSpace(succeeds(t, Root(t), "go", "env", "GOROOT")), "src")
	for _, c := range []struct {
		target  string
		failing map[string]report.Verdict
	}{
		{"golang.org/x/sync/...", map[string]report.Verdict{}},
		{filepath.Join(library, "context"), map[string]report.Verdict{"ExampleAfterFunc_connection": "error"}},
		{filepath.Join(library, "sync/atomic"), map[string]report.Verdict{}},
		{filepath.Join(library, "sync"), map[string]report.Verdict{"TestRLocker": "lock-order", "ExampleOnceValues": "assertion"}},
	} {
		t.Run(filepath.Base(strings.TrimSuffix(c.target, "/...")), func(t *testing.T) {
			j := judgeTests(t, withOurRequirements(t, nil), "run", c.target, "--cpus=1", "--short")
			failing := j.verdicts()
			maps.DeleteFunc(failing, func(name string, verdict report.Verdict) bool {
				return verdict == "ok" || verdict == "skipped" || needsInternals(j.test(t, name))
			})
			assert.Equal(t, c.failing, failing)
			assert.Greater(t, len(j.Tests), 30)
		})
	}
}

// needsInternals reports whether a test has stopped at a call that only the toolchain's own tests can make.
func needsInternals(test judgedTest) bool {
	_, call, _ := strings.Cut(test.Findings[0].Message, " called ")
	return test.Verdict == "error" && (strings.HasPrefix(call, "internal/") || strings.HasPrefix(call, "sync"))
}
