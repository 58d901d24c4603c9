package e2e

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The tests of Go's race detector, from the toolchain, are the outside check on what
// is watched and on what orders what. TestRace… has a data race, and TestNoRace… has none.
// docs/findings.md names the exceptions below.

// missedByOneRun gives the racy tests in which `run --races` finds no race, and why.
var missedByOneRun = map[string]string{
	"TestRaceBetweenCleanups": "one thread runs all cleanups, in turn",
	"TestRaceNestedArrayCopy": "it copies more than the detector can remember, and the verdict is incomplete",
}

// missedByExplorer gives the racy tests that the explorer calls ok, and why.
var missedByExplorer = map[string]string{
	"TestRaceChanRecvLen":     "the len of a channel orders the accesses",
	"TestRaceChanSendLen":     "the len of a channel orders the accesses",
	"TestRaceChanSendSend":    "a send that finds the buffer full comes after the one that filled it",
	"TestRaceFin":             neverCollected,
	"TestRaceBetweenCleanups": neverCollected,
}

const neverCollected = "no object is taken for garbage, which the verdict gives as an assumption"

// trustsTheClock lists the tests that are free of races only if a timer of an hour cannot fire before the next line.
var trustsTheClock = []string{"TestNoRaceAfterFuncReset", "TestNoRaceTickerReset", "TestNoRaceTimerReset"}

// slowRaceTests lists those that handle millions of objects or words. No search of them ends in minutes.
var slowRaceTests = []string{"TestNoRaceTinyAlloc", "TestRaceNestedArrayCopy"}

// quickRaceTests is how many of them `make test` tries.
const quickRaceTests = 12

func TestGoRaceDetectorTests(t *testing.T) {
	program, names := raceTestProgram(t)
	require.Greater(t, len(names), 300)
	require.LessOrEqual(t, len(missedByExplorer), 6)
	require.LessOrEqual(t, len(missedByOneRun), len(names)/100)
	if testing.Short() {
		names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(slowRaceTests, name) })
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		names = names[:quickRaceTests]
	}
	Run(t, program, "--races").Expect(t, "ok") // It is built here, once.
	for _, name := range names {
		racy := strings.HasPrefix(name, "TestRace")
		t.Run("run/"+name, func(t *testing.T) {
			t.Parallel()
			r := Run(t, program, name, "--races", "--cpus=1", "--timeout=4m") // One CPU always runs the same way.
			expectRace(t, r, racy && missedByOneRun[name] == "")
		})
		t.Run("explore/"+name, func(t *testing.T) {
			t.Parallel()
			if slices.Contains(slowRaceTests, name) {
				t.Skip("too large to explore")
			}
			e := exploreTarget(t, program, name, "--all", "--max-states=20000")
			expectRace(t, e.Result, racy && missedByExplorer[name] == "" || slices.Contains(trustsTheClock, name))
			if slices.Contains(trustsTheClock, name) {
				expectRace(t, exploreTarget(t, program, name, "--all", "--max-states=20000", "--clock=virtual").Result, false)
			}
			if missedByExplorer[name] == neverCollected {
				require.NotEmpty(t, e.Assumptions)
			}
		})
	}
}

func expectRace(t *testing.T, r Result, wanted bool) {
	found := false
	for _, f := range r.Findings {
		found = found || f.Kind == "data-race"
	}
	require.NotContains(t, []string{"error", "timeout"}, string(r.Verdict), "%v", r)
	require.Equal(t, wanted, found, "%v", r)
}

// testingStandIn is as much of package testing as those tests use.
const testingStandIn = `package testing

import "fmt"

type T struct{}

func (*T) Logf(string, ...any)               {}
func (*T) Fatal(args ...any)                 { panic(fmt.Sprint(args...)) }
func (*T) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }
`

// raceTestDriver runs the test that its argument names, and lets that test's threads finish.
const raceTestDriver = `package main

import (
	"os"
	"racetests/testing"
	"time"
)

func main() {
	if len(os.Args) > 1 {
		testsByName[os.Args[1]](new(testing.T))
		time.Sleep(100 * time.Millisecond)
	}
}

var testsByName = map[string]func(*testing.T){
%s}
`

// raceTestProgram makes one program of the toolchain's tests, and returns its folder and their names.
func raceTestProgram(t *testing.T) (dir string, names []string) {
	out, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	paths, err := filepath.Glob(filepath.Join(strings.TrimSpace(string(out)), "src", "runtime", "race", "testdata", "*_test.go"))
	require.NoError(t, err)
	if len(paths) == 0 {
		t.Skip("this toolchain comes without the tests of its race detector")
	}
	files := map[string]string{"go.mod": "module racetests\n", "testing/testing.go": testingStandIn}
	var leftOut []string
	for _, path := range paths {
		text, kept, dropped := adaptRaceTests(t, path)
		names, leftOut = append(names, kept...), append(leftOut, dropped...)
		if len(kept) > 0 {
			files[strings.TrimSuffix(filepath.Base(path), "_test.go")+"_cases.go"] = text
		}
	}
	t.Logf("%d tests, and %d left out: %v", len(names), len(leftOut), leftOut)
	var table strings.Builder
	for _, name := range names {
		fmt.Fprintf(&table, "\t%q: %s,\n", name, name)
	}
	files["driver.go"] = fmt.Sprintf(raceTestDriver, &table)
	return Folder(t, files), names
}

// impossibleRaceTest matches a test that Go itself skips, that switches Go's detector off, or that reads a file.
var impossibleRaceTest = regexp.MustCompile(`t\.Skip\(|runtime\.RaceDisable\(|testRaceRead\(`)

// adaptRaceTests turns a file of tests into part of package main. It drops the
// impossible ones, and all those of a file that imports what Interlock lacks.
func adaptRaceTests(t *testing.T, path string) (text string, kept, dropped []string) {
	source, err := os.ReadFile(path)
	require.NoError(t, err)
	syntax, err := parser.ParseFile(token.NewFileSet(), path, source, parser.SkipObjectResolution)
	require.NoError(t, err)
	unsupported := slices.ContainsFunc(syntax.Imports, func(spec *ast.ImportSpec) bool {
		name, _ := strconv.Unquote(spec.Path.Value)
		return name != "testing" && !slices.Contains(supportedPackages(t), name)
	})
	for _, declaration := range syntax.Decls {
		f, ok := declaration.(*ast.FuncDecl)
		if !ok || !strings.HasPrefix(f.Name.Name, "TestRace") && !strings.HasPrefix(f.Name.Name, "TestNoRace") {
			continue
		}
		body := string(source[f.Body.Pos()-syntax.FileStart : f.Body.End()-syntax.FileStart])
		if unsupported || impossibleRaceTest.MatchString(body) {
			dropped = append(dropped, f.Name.Name)
		} else {
			kept = append(kept, f.Name.Name)
		}
	}
	return strings.NewReplacer(
		"package race_test", "package main", `"testing"`, `"racetests/testing"`,
		"t.Skip(", "t.Fatal(", "runtime.RaceDisable(", "runtime.Gosched(", // What is dropped must still compile.
		"LogImpl = NewLog()", "LogImpl", // This initialiser has a race, which every test would then show.
	).Replace(string(source)), kept, dropped
}
