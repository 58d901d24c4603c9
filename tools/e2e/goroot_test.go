package e2e

import (
	"go/build"
	"go/parser"
	"go/token"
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

// Go's own tests, from $(go env GOROOT)/test, are the outside check on kernel/std.
// INTERLOCK_GO_TESTS holds other patterns to try, such as "*.go fixedbugs/*.go".

// quickGoTests are those that `make test` runs.
var quickGoTests = []string{"chan/select3.go", "chan/doubleselect.go", "ken/chan.go", "recover.go", "deferprint.go", "fixedbugs/issue31419.go", "fixedbugs/issue64565.go"}

// impossibleGoTests says why a test cannot pass. docs/go.md lists the same.
var impossibleGoTests = map[string]string{
	"env.go":                   "needs PATH in the environment",
	"finprofiled.go":           needsProfiler,
	"heapsampling.go":          needsProfiler,
	"nilptr.go":                "needs more than the default RAM",
	"stackobj.go":              needsExactCollector,
	"stackobj3.go":             needsExactCollector,
	"fixedbugs/issue15281.go":  needsExactCollector,
	"fixedbugs/issue24491b.go": needsExactCollector,
	"fixedbugs/issue27518b.go": needsExactCollector,
	"fixedbugs/issue32477.go":  needsExactCollector,
	"fixedbugs/issue46725.go":  needsExactCollector,
	"fixedbugs/issue79186.go":  "takes too long under emulation",
}

const (
	needsProfiler       = "needs the memory profiler"
	needsExactCollector = "needs an object to die at the first moment that it could"
)

func TestGoOwnTests(t *testing.T) {
	out, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	dir := filepath.Join(strings.TrimSpace(string(out)), "test")
	if _, err := os.Stat(filepath.Join(dir, "ken")); err != nil {
		t.Skipf("this toolchain comes without Go's own tests: %v", err)
	}
	patterns := strings.Fields(os.Getenv("INTERLOCK_GO_TESTS"))
	switch {
	case len(patterns) > 0:
	case testing.Short():
		patterns = quickGoTests
	default:
		patterns = append([]string{"chan/*.go", "ken/*.go"}, quickGoTests...)
	}
	var files []string
	for _, pattern := range patterns {
		matches, err := filepath.Glob(filepath.Join(dir, pattern))
		require.NoError(t, err)
		require.NotEmpty(t, matches, pattern)
		files = append(files, matches...)
	}
	slices.Sort(files)
	files = slices.DeleteFunc(slices.Compact(files), func(file string) bool { return !isRunTest(t, file) })
	runAll := func(t *testing.T, env []string) {
		for _, file := range files {
			name := filepath.ToSlash(strings.TrimPrefix(file, dir)[1:])
			t.Run(name, func(t *testing.T) { runGoTest(t, name, file, env) })
		}
	}
	runAll(t, nil)
	if !testing.Short() { // A toolchain that the go command downloads comes without tests, so it gets these.
		for _, setting := range newerToolchain(t) {
			t.Run("newer", func(t *testing.T) { runAll(t, []string{setting}) })
		}
	}
}

var runDirective = regexp.MustCompile(`\A(//go:build .*\n|\n)*// run\n`)

// isRunTest reports whether a file is a program to be run as it is, on our platform.
func isRunTest(t *testing.T, file string) bool {
	source, err := os.ReadFile(file)
	require.NoError(t, err)
	platform := build.Default
	platform.GOOS, platform.GOARCH, platform.CgoEnabled = "linux", "amd64", false
	fits, _ := platform.MatchFile(filepath.Split(file))
	return fits && runDirective.Match(source)
}

// runGoTest applies that suite's rule: exit normally, and print what the .out file holds, or nothing.
func runGoTest(t *testing.T, name, file string, env []string) {
	t.Parallel()
	if why, ok := impossibleGoTests[name]; ok {
		t.Skip(why)
	}
	syntax, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
	require.NoError(t, err)
	for _, spec := range syntax.Imports {
		if path, _ := strconv.Unquote(spec.Path.Value); !slices.Contains(supportedPackages(t), path) {
			t.Skipf("imports %s", path)
		}
	}
	want, _ := os.ReadFile(strings.TrimSuffix(file, ".go") + ".out")
	require.Equal(t, string(want), Command{Args: []string{"run", file, "--timeout=120s"}, Env: env}.JSON(t).Expect(t, "ok").Output)
}

// supportedPackages reads kernel/std/packages.txt.
func supportedPackages(t *testing.T) []string {
	text, err := os.ReadFile(filepath.Join(Root(t), "kernel", "std", "packages.txt"))
	require.NoError(t, err)
	return strings.Fields(regexp.MustCompile(`#.*`).ReplaceAllString(string(text), ""))
}
