package main

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"interlock/tools/explore"
	"interlock/tools/report"
)

// exploreTests is `interlock explore` for a package's tests. --save and --trace get the gravest finding of them all.
func (e *exploreCommand) exploreTests(cmd *cobra.Command, s *suite, o explore.Options) error {
	judge := func(ctx context.Context, t *trial) (*explore.Result, error) {
		result, err := explore.Run(ctx, t.target, o)
		if err != nil {
			return nil, err
		}
		return result, result.BlameTimers(ctx, t.target, o)
	}
	screen := newScreen()
	var out *suiteScreen
	if !e.json {
		out = &suiteScreen{screen: screen, verbose: s.verbose, details: func(t *trial) {
			screen.findings(t.result, o.All)
			screen.leaks(t.result)
		}}
	}
	s.judgeAll(cmd.Context(), judge, out)

	sum := s.sum()
	if t := s.gravest(); t != nil {
		if err := e.keep(cmd, append([]string{t.in.Dir}, t.target.TestArgs()...), t.target, t.result, screen); err != nil {
			return err
		}
		sum.Repeat = t.result.Repeat
	}
	var err error
	if e.json {
		err = writeExploredTests(s, sum)
	}
	return cmp.Or(err, exitFor(sum.Verdict))
}

func writeExploredTests(s *suite, sum *explore.Result) error {
	type entry struct {
		testName
		*explore.Result
	}
	entries := []entry{}
	for _, t := range s.trials() {
		entries = append(entries, entry{t.name(), t.result})
	}
	return report.WriteJSON(os.Stdout, struct {
		*explore.Result
		Tests []entry  `json:"tests"`
		Notes []string `json:"notes,omitempty"`
	}{sum, entries, s.notes()})
}
