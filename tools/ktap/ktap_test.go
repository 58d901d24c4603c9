package ktap

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const nested = `booting
KTAP version 1
1..4
  KTAP version 1
  # Subtest: locks
  1..2
  ok 1 spin
  # got 4, want 5
  not ok 2 mutex
not ok 1 locks
ok 2 affinity # SKIP needs two CPUs
ok 3 - sleep
not ok 4 hang # TIMEOUT 30 seconds
`

func TestParse(t *testing.T) {
	for _, text := range []string{nested, strings.ReplaceAll(nested, "\n", "\r\n")} {
		assert.Equal(t, Report{Tests: []Test{
			{"locks/spin", Passed, []string{"booting", "Subtest: locks"}},
			{"locks/mutex", Failed, []string{"got 4, want 5"}},
			{"affinity", Skipped, []string{"needs two CPUs"}},
			{"sleep", Passed, nil},
			{"hang", Failed, nil},
		}}, Parse(text))
	}
}

func TestFaults(t *testing.T) {
	for text, fault := range map[string]string{
		"":                                       "there is no KTAP version line",
		"ok 1 a\n":                               "there is no KTAP version line",
		"KTAP version 1\nok 1 a\n":               "there is no plan",
		"KTAP version 1\n1..2\nok 1 a\n":         "2 tests were planned, and 1 ended",
		"KTAP version 1\n1..2\nok 1 a\nok 1 a\n": "result 1 stands where result 2 should",
		"KTAP version 1\nok 1 a\n1..1\n":         "",
	} {
		assert.Equal(t, fault, Parse(text).Fault, text)
	}
}

func TestAParentThatFailsAloneCounts(t *testing.T) {
	r := Parse("KTAP version 1\n1..1\n  KTAP version 1\n  1..1\n  ok 1 a\nnot ok 1 parent\n")
	assert.Equal(t, []int{1, 1}, []int{r.Count(Passed), r.Count(Failed)})
}

// No stream yields more results than it has result lines, or a failure from nowhere.
func FuzzParse(f *testing.F) {
	f.Add(nested)
	f.Add("KTAP version 1\n1..99999999999\n  KTAP version 1\n    KTAP version 1\nok 1\n ok 2 #")
	f.Fuzz(func(t *testing.T, text string) {
		r := Parse(text)
		require.LessOrEqual(t, len(r.Tests), strings.Count(text, "ok "))
		require.LessOrEqual(t, r.Count(Failed), strings.Count(text, "not ok")+strings.Count(text, "#"))
		if r.Fault == "" {
			require.Contains(t, text, "1..")
		}
	})
}
