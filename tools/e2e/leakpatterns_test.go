package e2e

import (
	"go/build"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The patterns ask Go's profiler for the leaks. Here the explorer finds them, so the profiler does nothing.
const idleProfiler = `package pprof

import "io"

type Profile struct{}

func Lookup(string) *Profile             { return nil }
func (*Profile) WriteTo(io.Writer, int) {}
`

var (
	registeredPattern = regexp.MustCompile(`register\("(\w+)"`)

	// A pattern repeats itself a hundred times or more, in the hope of one unlucky schedule. The explorer needs it once.
	repetition = regexp.MustCompile(`for i := 0; i <=? \d+00; i\+\+`)
)

// A loopCut holds pairs of a loop's condition and what it becomes.
type loopCut []string

func (c loopCut) cut(text string) string { return strings.NewReplacer(c...).Replace(text) }

// In these files a long loop is part of the bug, which takes two rounds of it.
var innerLoops = map[string]loopCut{
	"grpc3017.go": {"i < 10000", "i < 2"},
	"hugo3251.go": {"i < 11", "i < 1", "i < 100", "i < 2"},
}

// In this pattern a mutex keeps Close away from the reader for as long as that reads, so the bug cannot happen.
const cannotLeak = "Moby27782"

// TestGoOwnLeakPatterns explores the programs with which Go tests its profile of leaked goroutines.
// All but one leave some goroutine blocked. Those in goker are bugs from real projects.
func TestGoOwnLeakPatterns(t *testing.T) {
	t.Parallel()
	top := filepath.Join(build.Default.GOROOT, "src/runtime/testdata/testgoroutineleakprofile")
	if _, err := os.Stat(top); err != nil {
		t.Skip("this toolchain comes without its tests")
	}
	folders, nth := []string{".", "goker"}, 1
	if testing.Short() {
		folders, nth = folders[:1], 4
	}
	for _, folder := range folders {
		program, names := leakPatterns(t, filepath.Join(top, folder))
		for i := 0; i < len(names); i += nth {
			t.Run(names[i], func(t *testing.T) {
				t.Parallel()
				e := exploreTarget(t, program, names[i], "--leaks", "--all", "--max-states=1500")
				t.Logf("%s after %d states", kindsFound(e), e.States)
				if names[i] == cannotLeak {
					e.meets(t, "verdict=ok leaks=0")
					return
				}
				assert.True(t, len(e.Leaks) > 0 || e.Properties["deadlock-freedom"] == "violated", "%s", e.Messages())
			})
		}
	}
}

// leakPatterns returns a module that holds a folder's patterns, and their names.
func leakPatterns(t *testing.T, folder string) (program string, names []string) {
	paths, _ := filepath.Glob(filepath.Join(folder, "*.go"))
	files := map[string]string{"go.mod": "module patterns\n\ngo 1.26\n", "pprof/pprof.go": idleProfiler}
	for _, path := range paths {
		text := readText(t, path)
		if strings.Contains(text, `"net"`) || filepath.Base(path) == "stresstests.go" { // That one tests the profiler itself.
			continue
		}
		text = repetition.ReplaceAllString(innerLoops[filepath.Base(path)].cut(text), "for i := 0; i < 1; i++")
		files[filepath.Base(path)] = strings.Replace(text, `"runtime/pprof"`, `"patterns/pprof"`, 1)
		for _, match := range registeredPattern.FindAllStringSubmatch(text, -1) {
			names = append(names, match[1])
		}
	}
	require.NotEmpty(t, names)
	return Folder(t, files), names
}
