package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"interlock/tools/report"
)

// A suiteScreen shows tests as go test does: a line for each, and then one for their package.
type suiteScreen struct {
	*screen
	verbose bool
	details func(*trial) // Shows what follows a test's line and its log.
}

func (s *suiteScreen) trial(t *trial) {
	r := t.result
	// An example's output is in its comment or its finding. Of several outcomes, none has a better claim than the others.
	if !strings.HasPrefix(t.test.Name, "Example") && (len(r.Outcomes) < 2 || r.Verdict != report.OK) {
		io.WriteString(s, r.Output)
	}
	s.endLine()
	word, style, remark := "FAIL", report.Bad, ""
	switch states := humanize.Comma(int64(r.States)); {
	case r.Skipped:
		word, style = "SKIP", report.Faint
	case r.Verdict == report.Incomplete:
		word, style = "INCOMPLETE", report.Unsure
	case r.Verdict != report.OK:
	case len(r.Assumptions) > 0:
		word, style, remark = "PASS", report.Unsure, fmt.Sprintf(" ok, assuming that what was not tried does no harm (%s states):", states)
	case r.Complete:
		word, style, remark = "PASS", report.Good, fmt.Sprintf(" no schedule goes wrong (all %s states)", states)
	default:
		word, style = "PASS", report.Good
	}
	s.say(fmt.Sprintf("%s %s (%.2fs)%s\n", s.words.Paint(style, "--- "+word+":"), t.test.Name, t.took.Seconds(), remark))
	if r.Verdict == report.OK && !r.Skipped {
		s.assumptions(r)
	}
	if s.verbose || word != "PASS" {
		for line := range strings.Lines(r.Log) {
			s.say("    " + line)
		}
	}
	s.details(t)
}

func (s *suiteScreen) summary(p *suitePackage) {
	var took time.Duration
	all := report.NewResult()
	for _, t := range p.trials {
		took += t.took
		for _, f := range t.result.Findings {
			all.Add(f)
		}
	}
	for _, note := range p.notes() {
		s.say(s.words.Paint(report.Unsure, "note:") + " " + note + "\n")
	}
	word, remark := s.words.Paint(report.Bad, "FAIL"), ""
	switch {
	case p.Err != nil:
		s.finding(findingOf(p.Err))
		remark = "[build failed]"
	case p.Program == nil:
		word, remark = "?   ", "[no test files]"
	case len(p.trials) == 0:
		word, remark = "?   ", "[no tests to run]"
	case all.Verdict == report.OK:
		word = s.words.Paint(report.Good, "ok  ")
	case all.Verdict == report.Incomplete:
		word = s.words.Paint(report.Unsure, "INCOMPLETE")
	}
	s.say(fmt.Sprintf("%s\t%s\t%s\n", word, p.ImportPath, cmp.Or(remark, fmt.Sprintf("%.3fs", took.Seconds()))))
}
