package explore

import (
	"interlock/arch/protocol"
	"interlock/qemu"
	"interlock/tools/report"
	"interlock/tools/story"
	"interlock/tools/symbols"
)

// A Schedule leads from the start of the program to a finding.
type Schedule struct {
	Steps  []story.Step // With gaps, if it is long.
	Length int
	Loop   int    // The index of the step where the part that repeats begins, or -1.
	Output string // What it prints,
	Log    string // and what a test logs.

	itinerary itinerary // With Options.Saving.
}

// Repeats reports whether a step has a number, and is in the part that repeats.
func (s Schedule) Repeats(step story.Step) bool {
	return step.Number != 0 && s.Loop >= 0 && step.Index >= s.Loop
}

// summary is the kernel's last word on a search.
type summary struct {
	Complete, Ends, AllOutcomes, Requests, Sections, UsesTime bool

	Limit                                              protocol.Limit
	Prelude                                            string
	States, Steps, Depth, Samples, Microseconds, Bound int
	Threads                                            int // How many slots have been used.
	Features                                           protocol.Features
	Violated                                           []report.Verdict
}

// A listener gathers the kernel's records.
type listener struct {
	table     *symbols.Table
	options   Options
	replaying bool

	schedule Schedule         // Being told,
	record   *report.Record   // with its finding,
	saved    itineraryRecords // and what a replay file needs of it.

	found       []Counterexample
	diverged    *int // How many steps of a schedule could be taken, if not all.
	outcomes    []string
	earlyLog    string // From before the first state.
	assumptions []string
	growing     []growth
	summary     *summary
	run         report.Result // What launch has made of the same records.
}

func (l *listener) hear(_ *qemu.Machine, m qemu.Message) error {
	var text struct{ Text string }
	steps := l.schedule.Steps
	switch m.Type {
	case protocol.ProgressRecord:
		var p Progress
		defer func() { l.options.OnProgress(p) }()
		return m.Decode(&p)
	case protocol.StepRecord:
		l.schedule.Steps = append(steps, story.Step{})
		return m.Decode(&l.schedule.Steps[len(steps)])
	case protocol.EventRecord:
		var e story.Event
		err := m.Decode(&e)
		if len(steps) > 0 {
			steps[len(steps)-1].Events = append(steps[len(steps)-1].Events, e)
		}
		return err
	case protocol.PrintedRecord:
		err := m.Decode(&text)
		l.schedule.Output += text.Text
		if len(steps) > 0 {
			steps[len(steps)-1].Printed = text.Text
		}
		return err
	case protocol.LogRecord:
		var record report.LogRecord
		err := m.Decode(&record)
		if len(steps) > 0 {
			l.schedule.Log += record.Line(l.table)
		} else {
			l.earlyLog += record.Line(l.table)
		}
		return err
	case protocol.FindingRecord:
		l.keepLoneFinding()
		return m.Decode(&l.record)
	case protocol.SavedThreadRecord:
		l.saved.threads = append(l.saved.threads, threadRecord{})
		return m.Decode(&l.saved.threads[len(l.saved.threads)-1])
	case protocol.SavedStepRecord:
		l.saved.steps = append(l.saved.steps, stepRecord{})
		return m.Decode(&l.saved.steps[len(l.saved.steps)-1])
	case protocol.SavedRecord:
		return m.Decode(&l.saved)
	case protocol.ScheduleRecord:
		return l.endSchedule(m)
	case protocol.OutcomeRecord:
		err := m.Decode(&text)
		l.outcomes = append(l.outcomes, text.Text)
		return err
	case protocol.AssumptionRecord:
		return l.hearAssumption(m)
	case protocol.GrowthRecord:
		return l.hearGrowth(m)
	case protocol.ExploredRecord:
		l.keepLoneFinding()
		return m.Decode(&l.summary)
	}
	return nil
}

// keepLoneFinding keeps a finding that came without a schedule: there was no choice on the way to it.
func (l *listener) keepLoneFinding() {
	if l.record != nil {
		l.found = append(l.found, l.explain(*l.record, Schedule{Loop: -1, itinerary: noSteps}))
	}
	l.record = nil
}

func (l *listener) endSchedule(m qemu.Message) error {
	var end struct {
		OK          bool
		Taken, Loop int
	}
	if err := m.Decode(&end); err != nil {
		return err
	}
	if s := l.schedule; end.OK && l.record != nil {
		s.Length, s.Loop, s.itinerary = end.Taken, end.Loop, l.saved.itinerary(l.table, end.Loop)
		l.found = append(l.found, l.explain(*l.record, s))
	} else {
		l.diverged = &end.Taken
	}
	l.schedule, l.record, l.saved = Schedule{}, nil, itineraryRecords{}
	return nil
}
