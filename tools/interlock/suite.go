package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"interlock/tools/explore"
	"interlock/tools/image"
	"interlock/tools/launch"
	"interlock/tools/report"
)

// testFlags are those with which `run` and `explore` take a package's own tests.
type testFlags struct {
	pattern                string
	always, short, verbose bool
	jobs                   int
}

func addTestFlags(cmd *cobra.Command, t *testFlags) {
	f := cmd.Flags()
	f.BoolVar(&t.always, "tests", false, "take the tests of a package main, and not its program")
	f.StringVar(&t.pattern, "run", "", "take only the tests that fit a `regexp`, as in go test")
	f.BoolVar(&t.short, "short", false, "make testing.Short true")
	f.BoolVarP(&t.verbose, "verbose", "v", false, "show the logs of tests that pass, too")
	f.IntVar(&t.jobs, "jobs", 0, "how many tests to take at once (default one for each of the host's cores)")
}

// A suite is the tests that a command line has chosen.
type suite struct {
	testFlags
	filter   launch.Filter
	args     []string // From the command line, for each test's program.
	packages []*suitePackage
}

// A suitePackage is one package of those.
type suitePackage struct {
	image.TestedPackage
	build  func() (*image.Image, error) // Only the first call builds.
	trials []*trial
	unrun  []string // The fuzz targets whose seeds go test would run.
}

// A trial is one test, judged alone.
type trial struct {
	in   *suitePackage
	test image.Test

	// These are set before done is closed.
	target *launch.Target  // Nil if the package cannot be built.
	result *explore.Result // Under `run`, only the report.Result in it counts.
	took   time.Duration
	done   chan struct{}
}

// load returns the suite that a command's arguments name, or nil if they name a program.
// The words up to the first flag are targets, and the rest are for the tests.
func (t testFlags) load(cmd *cobra.Command, words []string, v image.Variant) (*suite, error) {
	b, err := image.NewBuilder()
	if err != nil {
		return nil, err
	}
	isTests, err := launch.NamesTests(cmd.Context(), b, words[0], v)
	switch {
	case err != nil:
		return nil, err
	case t.jobs < 0:
		return nil, fmt.Errorf("--jobs must be 1 or more, not %d", t.jobs)
	case !isTests && !t.always && (cmd.Flags().Changed("run") || t.short):
		return nil, fmt.Errorf("%s is a program, and --run and --short are for tests. Add --tests to take its package's tests", words[0])
	case !isTests && !t.always:
		return nil, nil
	}
	s := &suite{testFlags: t}
	s.filter, err = launch.ParseFilter(t.pattern)
	if err != nil {
		return nil, err
	}
	targets := words
	if i := slices.IndexFunc(words[1:], func(word string) bool { return strings.HasPrefix(word, "-") }); i >= 0 {
		targets, s.args = words[:i+1], words[i+1:]
	}
	for _, target := range targets {
		tested, err := b.LoadTests(cmd.Context(), target, v)
		if err != nil {
			return nil, err
		}
		for _, p := range tested {
			s.add(p, func() (*image.Image, error) { return b.Build(cmd.Context(), p.Program, v) })
		}
	}
	return s, s.check(strings.Join(targets, " "))
}

// add adds the chosen tests of a package, but none twice.
func (s *suite) add(tested image.TestedPackage, build func() (*image.Image, error)) {
	i := slices.IndexFunc(s.packages, func(p *suitePackage) bool { return p.Dir == tested.Dir && p.File == tested.File })
	if i < 0 {
		i = len(s.packages)
		s.packages = append(s.packages, &suitePackage{TestedPackage: tested, build: sync.OnceValues(build)})
	}
	p := s.packages[i]
	for _, test := range tested.Tests {
		_, chosen := s.filter.Choose(test.Name)
		if chosen && !slices.ContainsFunc(p.trials, func(t *trial) bool { return t.test == test }) {
			p.trials = append(p.trials, &trial{in: p, test: test, done: make(chan struct{})})
		}
	}
	for _, f := range tested.FuzzTargets {
		if _, chosen := s.filter.Choose(f.Name); chosen && !slices.Contains(p.unrun, f.Name) {
			p.unrun = append(p.unrun, f.Name)
		}
	}
}

// notes says what go test would have tried in a package that has been judged, and we have not.
func (p *suitePackage) notes() (notes []string) {
	parallel := 0
	for _, t := range p.trials {
		if t.result.Parallel && !t.result.Skipped {
			parallel++
		}
	}
	if parallel > 1 {
		notes = append(notes, fmt.Sprintf("%d tests call t.Parallel, but each was judged alone. To try them together, make them parallel subtests of one test.", parallel))
	}
	if p.unrun != nil && p.Err == nil {
		notes = append(notes, "fuzz targets are not run, not even on their seeds: "+strings.Join(p.unrun, ", ")+".")
	}
	return notes
}

// notes returns those of all the packages, for the JSON.
func (s *suite) notes() (all []string) {
	for _, p := range s.packages {
		for _, note := range p.notes() {
			all = append(all, p.ImportPath+": "+note)
		}
	}
	return all
}

func (s *suite) trials() (all []*trial) {
	for _, p := range s.packages {
		all = append(all, p.trials...)
	}
	return all
}

// check returns an error if there is nothing to judge, since that must not look like a pass.
func (s *suite) check(targets string) error {
	var names []string
	for _, p := range s.packages {
		if len(p.trials) > 0 || p.Err != nil {
			return nil
		}
		for _, test := range p.Tests {
			names = append(names, test.Name)
		}
	}
	if names == nil {
		return fmt.Errorf("%s has no tests. Put a func TestName(t *testing.T) in a file whose name ends in _test.go, or name a package main to run", targets)
	}
	if most := 20; len(names) > most {
		names = append(names[:most], "…")
	}
	return fmt.Errorf("--run %s matches no test in %s. There are: %s", s.pattern, targets, strings.Join(names, " "))
}

// A judge runs or explores one test. Several calls may be under way at once.
type judge func(ctx context.Context, t *trial) (*explore.Result, error)

// judgeAll judges the tests on all the host's cores, and shows each in its turn unless out is nil.
func (s *suite) judgeAll(ctx context.Context, judge judge, out *suiteScreen) {
	var workers errgroup.Group
	workers.SetLimit(cmp.Or(s.jobs, runtime.GOMAXPROCS(0)))
	go func(all []*trial) {
		for _, t := range all {
			workers.Go(func() error {
				s.judgeOne(ctx, t, judge)
				return nil
			})
		}
	}(s.trials())
	for _, p := range s.packages {
		for _, t := range p.trials {
			<-t.done
			if t.target == nil {
				_, p.Err = p.build()
			} else if out != nil {
				out.trial(t)
			}
		}
		if p.Err != nil {
			p.trials = nil
		}
		if out != nil {
			out.summary(p)
		}
	}
}

func (s *suite) judgeOne(ctx context.Context, t *trial, judge judge) {
	defer close(t.done)
	img, err := t.in.build()
	if err != nil {
		return
	}
	t.target = launch.TestTarget(img, t.test, s.argsFor(t))
	began := time.Now()
	err = ctx.Err()
	if err == nil {
		t.result, err = judge(ctx, t)
	}
	if err != nil {
		t.result = explore.NewResult(findingOf(err))
	}
	t.took = time.Since(began)
	t.result.Skipped = t.result.Verdict == report.OK && (t.result.Skipped || !t.result.Begun)
}

// argsFor returns the arguments of a test's program.
func (s *suite) argsFor(t *trial) []string {
	args := s.filter.Args(t.test.Name)
	if s.short {
		args = append(args, "-test.short")
	}
	if s.verbose {
		args = append(args, "-test.v")
	}
	return append(args, s.args...)
}

// wordsFor returns the arguments of a command that takes a test's package again.
func (s *suite) wordsFor(t *trial) []string {
	dir := cmp.Or(t.in.File, t.in.Dir)
	here, _ := os.Getwd()
	if below, err := filepath.Rel(here, dir); err == nil && filepath.IsLocal(below) {
		dir = strings.TrimSuffix("./"+below, "/.")
	}
	return append([]string{dir}, s.args...)
}

// findingOf returns the finding for a command's error.
func findingOf(err error) report.Finding {
	if errors.Is(err, context.Canceled) {
		return report.NewFinding(report.Incomplete, "interrupted.")
	}
	return report.FromError(err)
}

// gravest returns the first of the tests that have the gravest verdict, or nil if none was judged.
// A bug counts before an error, which has no schedule worth keeping.
func (s *suite) gravest() *trial {
	all := s.trials()
	if bugs := slices.DeleteFunc(slices.Clone(all), func(t *trial) bool { return t.result.Verdict.ExitStatus() != report.ExitBug }); len(bugs) > 0 {
		all = bugs
	}
	if len(all) == 0 {
		return nil
	}
	return slices.MinFunc(all, func(a, b *trial) int { return a.result.Verdict.Compare(b.result.Verdict) })
}

// sum returns the result of all the tests together.
func (s *suite) sum() *explore.Result {
	sum := explore.NewResult()
	sum.Complete = true
	for _, p := range s.packages {
		if p.Err != nil {
			sum.Include(explore.NewResult(findingOf(p.Err)))
		}
		for _, t := range p.trials {
			sum.Include(t.result)
		}
	}
	return sum
}

// A testName begins a test's entry in the JSON.
type testName struct {
	Name    string `json:"name"`
	Package string `json:"package"`
}

func (t *trial) name() testName { return testName{t.test.Name, t.in.ImportPath} }
