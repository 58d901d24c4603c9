package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"interlock/tools/explore"
	"interlock/tools/launch"
	"interlock/tools/report"
)

// runTests is `interlock run` for a package's tests.
func (r *runCommand) runTests(cmd *cobra.Command, s *suite, o launch.Options) error {
	if count := len(s.trials()); count > 1 && o.Debugger != nil {
		return fmt.Errorf("--gdb debugs one test, and there are %d. Choose one, as in --run '^%s$'", count, s.trials()[0].test.Name)
	}
	if len(o.Disks) > 0 {
		s.jobs = 1 // A disk image can be attached to only one machine.
	}
	screen := newScreen()
	var (
		guard    sync.Mutex // Guards drawings.
		drawings = map[*trial]drawing{}
	)
	judge := func(ctx context.Context, t *trial) (*explore.Result, error) {
		o := o
		if o.Debugger != nil {
			o.Debugger = &launch.Debugger{StopAt: t.target.Test.Function}
			screen.follow(&o)
		}
		result, drawn, err := r.trace.record(ctx, t.target, o)
		if err != nil {
			return nil, err
		}
		guard.Lock()
		drawings[t] = drawn
		guard.Unlock()
		r.suggest(cmd, result, s.wordsFor(t), o, "--run", s.filter.Only(t.test.Name))
		return &explore.Result{Result: result.Result}, nil
	}
	var out *suiteScreen
	if !r.json {
		out = &suiteScreen{screen: screen, verbose: s.verbose, details: func(t *trial) {
			for _, f := range t.result.Findings {
				screen.finding(f)
			}
			if t.result.Locks != nil {
				screen.say(report.LockTable(t.result.Locks))
			}
			screen.suggestion(t.result.Result)
		}}
	}
	s.judgeAll(cmd.Context(), judge, out)

	var err error
	if t := s.gravest(); t != nil {
		err = r.trace.save(drawings[t], screen)
	}
	sum := s.sum()
	if err == nil && r.json {
		err = writeRanTests(s, sum.Result)
	}
	return cmp.Or(err, exitFor(sum.Verdict))
}

func writeRanTests(s *suite, sum report.Result) error {
	type entry struct {
		testName
		report.Result
	}
	entries := []entry{}
	for _, t := range s.trials() {
		entries = append(entries, entry{t.name(), t.result.Result})
	}
	return report.WriteJSON(os.Stdout, struct {
		report.Result
		Tests []entry  `json:"tests"`
		Notes []string `json:"notes,omitempty"`
	}{sum, entries, s.notes()})
}
