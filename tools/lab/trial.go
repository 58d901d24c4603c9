package lab

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"interlock/tools/explore"
	"interlock/tools/image"
	"interlock/tools/launch"
	"interlock/tools/report"
)

const (
	// The budgets, in states. A part's first test is a small one, and so stops a runaway solution quickly.
	firstBudget = 20_000
	laterBudget = 200_000

	trialRAM = 512 // MiB.

	// backstop is for a host that has all but stopped. It gives no grade at all, and never a lower one.
	backstop = 10 * time.Minute

	lastWords = "The test ran to its end.\n" // What kit.Main prints.
)

// ErrTooSlow is the error of a grade that the backstop has ended.
var ErrTooSlow = errors.New("could not grade: the machine did not finish a test in time. Try again when the host is less busy")

// A trial is one test of one part, under the explorer.
type trial struct {
	Test
	image  *image.Image
	budget int

	states   int
	finding  report.Finding          // No kind, if it passed.
	schedule *explore.Counterexample // Behind the finding, if there is one.
}

// budget returns that of a part's test i.
func budget(i int) int {
	if i == 0 {
		return firstBudget
	}
	return laterBudget
}

func (t *trial) run(ctx context.Context) error {
	o := explore.Defaults()
	o.Model, o.MaxStates, o.RAM, o.Timeout = t.model(), t.budget, trialRAM, 0
	o.Saving = true
	o.OutcomeBytes = 4 << 10 // A student who prints in a loop has outcomes without end.
	limited, cancel := context.WithTimeout(ctx, backstop)
	defer cancel()
	result, err := explore.Run(limited, &launch.Target{Image: t.image, Args: []string{testsFolder, t.Name}}, o)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case limited.Err() != nil:
		return ErrTooSlow
	case err != nil:
		return err
	case result.Verdict == report.Timeout: // It never booted.
		return ErrTooSlow
	case result.Verdict == report.Error:
		return fmt.Errorf("could not grade: %s", result.Findings[0].Message)
	}
	t.judge(result)
	return nil
}

// judge passes a test only on a complete search, in which every schedule that ends has reached the test's last line.
func (t *trial) judge(r *explore.Result) {
	t.states = r.States
	for _, c := range r.Counterexamples {
		if !slices.Contains(t.Tolerates, c.Kind) && c.Kind != report.Incomplete {
			t.finding, t.schedule = c.Whole(), &c
			return
		}
	}
	for _, f := range r.Findings {
		if !slices.Contains(t.Tolerates, f.Kind) && (f.Kind != report.Incomplete || r.States < t.budget) {
			t.finding = f
			return
		}
	}
	endless := len(r.Outcomes) == 0 && r.Properties["mutual-exclusion"] == explore.Holds && r.Properties["progress"] == explore.Holds
	cutShort := slices.ContainsFunc(r.Outcomes, func(output string) bool { return !strings.HasSuffix(output, lastWords) })
	switch {
	case !r.Complete:
		t.finding = report.NewFinding(report.Incomplete, fmt.Sprintf("the test has more than %s states, which is its budget, so nothing is proved.\n"+
			"Look for a loop that never ends, or a number or a list that grows while a thread waits.", humanize.Comma(int64(t.budget))))
	case !endless && (cutShort || len(r.Outcomes) == 0):
		t.finding = report.NewFinding(Unfinished, "the program ended before the test did.")
	}
}
