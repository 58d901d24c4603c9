package e2e

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// testThat returns a test file of package p, whose one test fails unless a condition holds.
func testThat(condition string, declarations ...string) string {
	return fmt.Sprintf("package p\nimport \"testing\"\n%s\nfunc TestIt(t *testing.T) { if !(%s) { t.Fail() } }\n", strings.Join(declarations, "\n"), condition)
}

// firstSeen declares a function that returns 0 if each round of a loop has its own variable, and 2 if they share one.
func firstSeen(name string) string {
	return "func " + name + "() int { var all []*int; for i := 0; i < 2; i++ { all = append(all, &i) }; return *all[0] }\n"
}

func filesIn(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = readText(t, filepath.Join(dir, name))
		}
		return err
	}))
	return files
}

func TestModulesAreFoundAsByTheGoCommand(t *testing.T) {
	const (
		needsLib = "module example.com/m\n\ngo 1.22\n\nrequire example.com/lib v1.0.0\n"
		usesLib  = `import "example.com/lib"`
	)
	for name, files := range map[string]map[string]string{
		"no module": {"p_test.go": testThat("first() == 0 && check.Exploring()", `import "interlock/user/check"`, firstSeen("first"))},
		"replace, embed and languages": {
			"go.mod":             needsLib + "\nreplace example.com/lib => ./lib\n",
			"lib/go.mod":         "module example.com/lib\n\ngo 1.21\n",
			"lib/a.go":           "package lib\nimport _ \"embed\"\n//go:embed data/word.txt\nvar Word string\n" + firstSeen("Old"),
			"lib/b.go":           "//go:build go1.22\n\npackage lib\n" + firstSeen("New"),
			"lib/data/word.txt":  "embedded",
			"testdata/notes.txt": "",
			"p_test.go": testThat(`first() == 0 && lib.Old() == 2 && lib.New() == 0 && lib.Word == "embedded" && has("testdata/notes.txt")`,
				usesLib, `import "embed"`, "//go:embed testdata\nvar files embed.FS", firstSeen("first"),
				"func has(name string) bool { _, err := files.Open(name); return err == nil }"),
		},
		"vendor, with imports that the kernel lacks": {
			"go.mod":             needsLib,
			"vendor/modules.txt": "# example.com/lib v1.0.0\n## explicit; go 1.17\nexample.com/lib\n",
			"vendor/example.com/lib/a.go": `package lib
				import ("crypto/rand"; "crypto/sha256"; "net/http"; "os"; "os/exec"; "os/signal"; "runtime/pprof"; "syscall"; "time")
				var Began, Again = time.Now(), time.Now()
				var Client, Source, Size = &http.Client{}, rand.Reader, sha256.Size
				var _, NoEditor = exec.LookPath("vi")
				func Unused() { exec.Command("ls").Run(); os.Pipe(); signal.Notify(nil, os.Interrupt, syscall.SIGTERM); pprof.StopCPUProfile() }`,
			"p_test.go": testThat(`lib.Size == 32 && lib.Client.Timeout == 0 && lib.NoEditor.Error() == "Interlock does not have os/exec.LookPath"`, usesLib),
		},
		"workspace": {
			"go.work":     "go 1.22\n\nuse (\n\t./m\n\t./lib\n)\n",
			"lib/go.mod":  "module example.com/lib\n\ngo 1.22\n",
			"lib/a.go":    "package lib\nconst Size = 1\n",
			"m/go.mod":    "module example.com/m\n\ngo 1.21\n",
			"m/p_test.go": testThat("lib.Size == 1 && first() == 2", usesLib, firstSeen("first")),
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, pattern := Folder(t, files), "./..."
			if files["go.work"] != "" {
				pattern = "./m/..."
			}
			j := judgeTests(t, dir, "explore", pattern)
			assert.Equal(t, map[string]report.Verdict{"TestIt": "ok"}, j.verdicts(), "%v", j.Result)
			assert.Equal(t, 1, j.test(t, "TestIt").States, "a dependency's initialiser makes no choices")
			assert.Equal(t, files, filesIn(t, dir), "nothing is written into the user's folder")
		})
	}
}

func TestAProgramHasItsModulesLanguageIfItCan(t *testing.T) {
	t.Parallel()
	program := "package main\n" + firstSeen("first") + "func main() { print(first()) }\n"
	dir := Folder(t, map[string]string{
		"go.mod":            "module example.com/m\n\ngo 1.21\n",
		"old/main.go":       program,
		"old/main_test.go":  strings.Replace(testThat("first() == 2"), "package p", "package main", 1),
		"tool/main.go":      hello + "const Size = 1\n",
		"tool/main_test.go": strings.Replace(testThat("main.Size == 1", `import "example.com/m/tool"`), "package p", "package main_test", 1),
		"new/main.go":       program + "func later() { for range 3 {} }\n",
	})
	for target, want := range map[string]string{"old": "2", "old/main.go": "0", "new": "0"} {
		assert.Equal(t, want, Run(t, filepath.Join(dir, target)).Expect(t, "ok").Output, target)
	}
	j := judgeTests(t, dir, "run", "./old", "./tool", "--tests").Expect(t, "ok")
	assert.Equal(t, 2, strings.Count(j.Stdout, `"TestIt"`))
	assert.Empty(t, j.Output, "func main does not run")
}

// withOurRequirements returns a module that may import what Interlock's own go.mod lists.
func withOurRequirements(t *testing.T, files map[string]string) string {
	all := map[string]string{
		"go.mod": strings.Replace(readText(t, filepath.Join(Root(t), "go.mod")), "module interlock", "module example.com/m", 1),
		"go.sum": readText(t, filepath.Join(Root(t), "go.sum")),
	}
	maps.Copy(all, files)
	return Folder(t, all)
}

func TestTestifyAndErrgroupWork(t *testing.T) {
	t.Parallel()
	const source = `package p

import (
	"errors"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

func twice(f func() error) error {
	var g errgroup.Group
	g.Go(f)
	g.Go(f)
	return g.Wait()
}

func TestRight(t *testing.T) {
	var n atomic.Int32
	assert.EqualError(t, twice(func() error { n.Add(1); return errors.New("no") }), "no")
	require.EqualValues(t, 2, n.Load())
	assert.ElementsMatch(t, []int{1, 2}, []int{2, 1})
}

func TestWrong(t *testing.T) {
	var n atomic.Int32
	require.NoError(t, twice(func() error { n.Store(n.Load() + 1); return nil }))
	require.Equal(t, []int32{2}, []int32{n.Load()}) // here
}
`
	dir := withOurRequirements(t, map[string]string{"p_test.go": source})
	j := judgeTests(t, dir, "explore", ".")
	require.Equal(t, map[string]report.Verdict{"TestRight": "ok", "TestWrong": "assertion"}, j.verdicts(), "%v", j.Result)
	assert.Empty(t, j.test(t, "TestRight").Assumptions)
	j.Expect(t, "assertion", "Not equal:", "actual  : []int32{1}")
	assert.Equal(t, []int{LineOf(t, source, "// here")}, j.Lines())
}

func TestEveryStandardPackageCanBeImportedByATest(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a hundred packages")
	}
	for _, env := range append(newerToolchain(t), "GOTOOLCHAIN=local") {
		var imports []string
		for name := range strings.FieldsSeq(succeeds(t, t.TempDir(), "env", env, "go", "list", "std")) {
			if !strings.Contains(name, "internal") && !strings.HasPrefix(name, "vendor/") && name != "runtime/cgo" && name != "runtime/race" && name != "testing" {
				imports = append(imports, fmt.Sprintf("import _ %q", name))
			}
		}
		dir := Folder(t, map[string]string{"p_test.go": testThat("true", imports...)})
		Command{Args: []string{"run", "."}, Dir: dir, Env: []string{env}}.JSON(t).Expect(t, "ok")
	}
}
