package explore

import (
	"cmp"
	"context"
	"slices"
	"time"

	"interlock/arch/protocol"
	"interlock/tools/launch"
	"interlock/tools/report"
	"interlock/tools/story"
)

// A finding may need a timer to overtake a thread, or a longer timer to overtake a shorter. Real
// machines do that, but seldom, so the reader should be told. A second search tells which findings do.

const (
	needsEarlyTimer = "This needs a timer to fire early, while some thread could still run. " +
		"With --clock virtual, time moves only when every thread is blocked, and this does not happen."
	mayNeedEarlyTimer = "A timer fires in this schedule, and may be early. With --clock virtual, time moves only when every thread is blocked."

	// The budget of that search, unless the first was larger.
	virtualStates = 20_000
	virtualTime   = 10 * time.Second
)

// BlameTimers adds a sentence to each of a search's findings that a virtual clock rules out.
func (r *Result) BlameTimers(ctx context.Context, target *launch.Target, o Options) error {
	if !r.usesTime || o.Clock == VirtualClock || len(r.Counterexamples) == 0 || ctx.Err() != nil {
		return nil
	}
	o.Clock, o.Saving, o.Tell, o.OnProgress = VirtualClock, false, 0, nil
	o.MaxStates, o.Timeout = cmp.Or(o.MaxStates, max(virtualStates, 2*r.States)), max(virtualTime, r.Took)
	virtual, err := r.searchAgain(ctx, target, o)
	if err != nil {
		return err
	}
	for i, c := range r.Counterexamples {
		switch {
		case slices.ContainsFunc(virtual.Counterexamples, c.repeats):
		case virtual.Complete:
			r.setTiming(i, needsEarlyTimer)
		case slices.ContainsFunc(c.Schedule.Steps, mayBeginWithTimer):
			r.setTiming(i, mayNeedEarlyTimer)
		}
	}
	return nil
}

// searchAgain goes on past a finding that ends the program only if some of r's have yet to be seen.
func (r *Result) searchAgain(ctx context.Context, target *launch.Target, o Options) (*Result, error) {
	again, err := Run(ctx, target, o)
	if err != nil || o.All || again.Complete {
		return again, err
	}
	metLimit := slices.ContainsFunc(again.Findings, func(f report.Finding) bool { return f.Kind == report.Incomplete })
	unseen := func(c Counterexample) bool { return !slices.ContainsFunc(again.Counterexamples, c.repeats) }
	if metLimit || !slices.ContainsFunc(r.Counterexamples, unseen) {
		return again, nil
	}
	o.All = true
	return Run(ctx, target, o)
}

func mayBeginWithTimer(s story.Step) bool {
	return s.Handler || len(s.Events) > 0 && s.Events[0].Op == protocol.TimeUp
}

// setTiming ends a finding's words with such a sentence.
func (r *Result) setTiming(i int, sentence string) {
	if c := &r.Counterexamples[i]; sentence != "" {
		c.timing = sentence
		c.Message += "\n" + sentence
		r.Findings[i] = c.Whole()
	}
}
