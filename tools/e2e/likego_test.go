package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/tools/report"
)

// Each test in testdata/likego passes here just if it passes under go test.
func TestPackageTestsEndAsInGo(t *testing.T) {
	t.Parallel()
	want := map[string]report.Verdict{
		"TestTesting":              "ok",
		"TestNamesake":             "ok",
		"likego_test.TestNamesake": "assertion",
		"TestSkipInBubble":         "assertion",
		"TestDeadlineInBubble":     "panic",
		"TestBubbleInCleanup":      "panic",
		"TestNames":                "ok",
		"TestFlags":                "ok",
		"TestBadAttr":              "assertion",
		"TestRunAfterEnd":          "ok",
		"TestChannelLeavesBubble":  "panic",
		"TestAllocsMidway":         "ok",
		"Example_earlyOnly":        "assertion",
		"Example_earlyToo":         "ok",
	}
	for _, command := range []string{"run", "explore"} {
		j := judgeTests(t, filepath.Join(Root(t), "tools/e2e/testdata/likego"), command, ".")
		assert.Equal(t, want, j.verdicts(), command)
		assert.Regexp(t, `^likego: 2 tests call t.Parallel, .*\nlikego: fuzz targets are not run.*: FuzzNothing.$`, strings.Join(j.Notes, "\n"), command)
		if command == "explore" {
			assert.Len(t, j.test(t, "TestAllocsMidway").Assumptions, 1)
		}
	}
}
