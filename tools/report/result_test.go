package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"interlock/tools/symbols"
)

func TestTheGravestFindingIsTheVerdict(t *testing.T) {
	r := NewResult()
	for _, step := range []struct {
		found, verdict Verdict
		status         int
	}{
		{Timeout, Timeout, 3}, {"lock-order", "lock-order", 1}, {"deadlock", "deadlock", 1},
		{"data-race", "deadlock", 1}, {Panic, Panic, 1}, {Error, Error, 2},
	} {
		r.Add(NewFinding(step.found, ""))
		assert.Equal(t, step.verdict, r.Verdict)
		assert.Equal(t, step.status, r.Verdict.ExitStatus())
	}
	assert.Equal(t, ExitBug, NewResult(NewFinding("new-kind", "")).Verdict.ExitStatus())
}

func TestEmptyListsAreNotNull(t *testing.T) {
	var text strings.Builder
	assert.NoError(t, WriteJSON(&text, []Result{NewResult(), NewResult(NewFinding(Panic, "<-c"))}))
	assert.Equal(t, `[{"verdict":"ok","output":"","findings":[]},`+
		`{"verdict":"panic","output":"","findings":[{"kind":"panic","message":"<-c","locations":[]}]}]`+"\n", text.String())
}

func TestBacktraceFoldsRecursion(t *testing.T) {
	even, odd := symbols.Frame{Function: "main.even", File: "/a/x.go", Line: 3}, symbols.Frame{Function: "main.odd[go.shape.int]", File: "/a/x.go", Line: 7}
	var r renderer
	r.backtrace("", []symbols.Frame{even, odd, even, odd, even, odd, {Function: "interlock/sched.run", File: "interlock/sched/thread.go", Line: 9}})
	assert.Equal(t, []string{
		"in main.even      x.go:3",
		"in main.odd[...]  x.go:7",
		"… and those 2 calls 2 more times",
		"in sched.run      sched/thread.go:9",
	}, r.text)
}
