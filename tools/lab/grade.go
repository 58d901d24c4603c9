package lab

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"interlock/tools/image"
	"interlock/tools/report"
)

// A Grade is the result for one folder.
type Grade struct {
	Dir    string
	Lab    *Lab    // Nil if the folder is no lab's.
	Scores []Score // One for each part.
	Err    error   // Why there is no grade.
}

// A Score is the result for one part.
type Score struct {
	Part   Part
	States []int // Of each test that it has passed.

	// The rest is set if it failed.
	Finding report.Finding
	Test    *Test  // Nil if it did not get as far as a test.
	Printed string // By the student's code, on that schedule.
	Replay  string // The path of the schedule, if there is one.
}

// The ways to fail a part that are not the explorer's.
const (
	Refused    report.Verdict = "refused"
	Unbuilt    report.Verdict = "does-not-compile"
	Unfinished report.Verdict = "unfinished"
	Premature  report.Verdict = "not-tried"
)

// Passed reports whether the part has earned its points.
func (s Score) Passed() bool { return s.Finding.Kind == "" && len(s.States) == len(s.Part.Tests) }

// Points returns what the part has earned.
func (s Score) Points() int {
	if s.Passed() {
		return s.Part.Points
	}
	return 0
}

// Points returns what the folder has earned.
func (g *Grade) Points() (points int) {
	for _, s := range g.Scores {
		points += s.Points()
	}
	return points
}

// A Grader grades folders, with as many machines at once as the host has CPUs.
type Grader struct {
	Labs []*Lab
	Only *Lab // If set, every folder is graded as this lab.

	builder  *image.Builder
	machines chan struct{}

	resolving sync.Mutex // Guards importer, and the packages that it has made.
	importer  importer
}

// NewGrader returns a grader for the labs of the builder's source tree.
func NewGrader(b *image.Builder) (*Grader, error) {
	labs, err := All(b.Root)
	return &Grader{
		Labs: labs, builder: b, machines: make(chan struct{}, runtime.GOMAXPROCS(0)),
		importer: importer{b, map[string]*types.Package{}},
	}, err
}

// GradeAll grades folders in parallel, and returns the grades in the same order. It calls done, one at a time, as each ends.
func (g *Grader) GradeAll(ctx context.Context, dirs []string, done func(*Grade)) []*Grade {
	grades := make([]*Grade, len(dirs))
	var graders sync.WaitGroup
	var telling sync.Mutex
	open := make(chan struct{}, cap(g.machines))
	for i, dir := range dirs {
		open <- struct{}{}
		graders.Go(func() {
			grades[i] = g.Grade(ctx, dir)
			<-open
			telling.Lock()
			defer telling.Unlock()
			done(grades[i])
		})
	}
	graders.Wait()
	return grades
}

// Grade grades one folder. It writes nothing there but the schedules that fail.
func (g *Grader) Grade(ctx context.Context, dir string) *Grade {
	w, err := openWork(dir, g.Labs, g.Only)
	if err != nil {
		return &Grade{Dir: dir, Err: err}
	}
	g.resolving.Lock()
	w.resolve(g.importer)
	g.resolving.Unlock()

	parts := w.lab.Parts
	scores, errs, ended := make([]Score, len(parts)), make([]error, len(parts)), make([]sync.WaitGroup, len(parts))
	for i, p := range parts {
		ended[i].Go(func() {
			scores[i].Part = p
			if before := w.lab.partIndex(p.After); before >= 0 {
				ended[before].Wait()
				if !scores[before].Passed() {
					scores[i].Finding = report.NewFinding(Premature, fmt.Sprintf("this part builds on %q, which must pass first.", p.After))
					return
				}
			}
			g.machines <- struct{}{}
			defer func() { <-g.machines }()
			errs[i] = g.gradePart(ctx, w, &scores[i])
		})
	}
	grade := &Grade{Dir: dir, Lab: w.lab, Scores: scores}
	for i := range ended {
		ended[i].Wait()
		if grade.Err == nil {
			grade.Err = errs[i]
		}
	}
	return grade
}

// gradePart fills in a score. An error is a failure of the host's, and never the student's.
func (g *Grader) gradePart(ctx context.Context, w *work, s *Score) error {
	files, problem := w.admit(s.Part)
	s.Finding = problem
	if problem.Kind != "" {
		return nil
	}
	program, err := w.program(s.Part, files)
	if err != nil {
		return err
	}
	img, dir, err := g.build(ctx, program, image.Watched)
	if fault, ok := errors.AsType[*image.SourceError](err); ok && blamesSource(fault) {
		s.Finding = report.NewFinding(Unbuilt, explainBuild(fault, dir))
		return nil
	} else if err != nil {
		return err
	}
	for i, test := range s.Part.Tests {
		t := trial{Test: test, image: img, budget: budget(i)}
		if err := t.run(ctx); err != nil {
			return err
		}
		if t.finding.Kind != "" {
			s.Finding, s.Test = t.finding, &test
			if t.schedule != nil {
				s.Printed = t.schedule.Schedule.Output
			}
			s.Replay = g.saveReplay(w, s.Part, program, t)
			return nil
		}
		s.States = append(s.States, t.states)
	}
	forgetReplay(w.dir, s.Part)
	return nil
}

// admit returns the student's files for a part, or why they will not be run.
func (w *work) admit(p Part) ([]string, report.Finding) {
	if w.sources[p.File] == nil {
		return nil, report.NewFinding(Unbuilt, fmt.Sprintf("%s is missing. `interlock lab start %s DIR` puts the skeleton back.", p.File, w.lab.Name))
	}
	files := w.filesFor(p)
	for _, name := range files {
		switch s := w.sources[name]; {
		case s.fault != nil:
			return nil, report.NewFinding(Unbuilt, s.fault.Error())
		case s.syntax.Name.Name != w.lab.Name:
			return nil, report.NewFinding(Unbuilt, fmt.Sprintf("%s must begin with `package %s`.", name, w.lab.Name))
		}
	}
	if breaches := w.breaches(p, files); breaches != "" {
		return nil, report.NewFinding(Refused, breaches)
	}
	return files, report.Finding{}
}

// program returns the module that tests a part: some of the student's files, and our own tests.
func (w *work) program(p Part, files []string) (map[string][]byte, error) {
	program := map[string][]byte{
		"go.mod":        fmt.Appendf(nil, "module %s\n", w.lab.module()),
		image.TurnsFile: fmt.Appendf(nil, "package %s\n\nimport \"interlock/user/labs/kit\"\n\nfunc %s() { kit.Turn() }\n", w.lab.Name, image.TurnFunc),
	}
	for _, name := range files {
		program[name] = w.sources[name].text
	}
	for _, name := range []string{testsFolder + "/main.go", p.testFile()} {
		text, err := w.lab.read(name)
		if err != nil {
			return nil, err
		}
		program[name] = text
	}
	return program, nil
}

// build returns a program's image, and the folder from which it was built.
func (g *Grader) build(ctx context.Context, program map[string][]byte, v image.Variant) (*image.Image, string, error) {
	dir, err := g.builder.Store(program)
	if err != nil {
		return nil, "", err
	}
	loaded, err := g.builder.Load(filepath.Join(dir, testsFolder), v)
	if err != nil {
		return nil, dir, err
	}
	img, err := g.builder.Build(ctx, loaded, v)
	return img, dir, err
}

// blamesSource tells a fault in the program from a tool that has run out of disk or memory.
func blamesSource(fault *image.SourceError) bool {
	return len(fault.Places) > 0 || strings.HasPrefix(fault.Message, "the program's") || strings.HasPrefix(fault.Message, "the program needs")
}

// explainBuild gives the compiler's messages, with paths as the student knows them.
func explainBuild(fault *image.SourceError, dir string) string {
	var lines []string
	for line := range strings.Lines(fault.Message) {
		if _, after, found := strings.Cut(line, filepath.Base(dir)+"/"); found {
			line = after
		}
		lines = append(lines, line)
	}
	if strings.HasPrefix(lines[0], testsFolder+"/") {
		lines = append(lines, "\nThe tests need the names and signatures that the skeleton has.")
	}
	return strings.Join(lines, "")
}
