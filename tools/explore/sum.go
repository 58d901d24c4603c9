package explore

import (
	"slices"

	"interlock/tools/report"
)

// NewResult returns the result of a search that has these findings, and has covered nothing yet.
func NewResult(findings ...report.Finding) *Result {
	return &Result{
		Result: report.NewResult(findings...), Outcomes: []string{}, Properties: map[string]Judgement{},
		Assumptions: []string{}, Leaks: []report.Finding{},
	}
}

// Include adds one test's result to that of several. Their outcomes stay with each.
func (r *Result) Include(test *Result) {
	for _, f := range test.Findings {
		r.Add(f)
	}
	r.Output += test.Output
	r.Complete, r.Ends = r.Complete && test.Complete, r.Ends || test.Ends
	r.States, r.Transitions = r.States+test.States, r.Transitions+test.Transitions
	r.Leaks = append(r.Leaks, test.Leaks...)
	for _, sentence := range test.Assumptions {
		if !slices.Contains(r.Assumptions, sentence) {
			r.Assumptions = append(r.Assumptions, sentence)
		}
	}
	for name, judgement := range test.Properties {
		if r.Properties[name] != Violated && (judgement != Holds || r.Properties[name] == "") {
			r.Properties[name] = judgement
		}
	}
}
