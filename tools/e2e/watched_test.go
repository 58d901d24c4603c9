package e2e

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

// Both checkers must find each race that goes through the library, the runtime or a
// channel, and put it on the program's own lines. With -short they take turns.
func TestRacesOutsideTheProgramsOwnCode(t *testing.T) {
	folder := explorerData(t, "library")
	for i, c := range raceCases(t, folder) {
		check := func(t *testing.T, r Result) {
			if len(c.lines) == 0 {
				r.Expect(t, report.OK)
				return
			}
			r.Expect(t, "data-race")
			assert.Equal(t, c.lines, slices.Compact(slices.Sorted(slices.Values(r.Lines()))), r.Messages())
		}
		if !testing.Short() || i%4 == 0 {
			t.Run("run/"+c.name, func(t *testing.T) { check(t, Run(t, folder, c.name, "--races", "--cpus=1")) })
		}
		if !testing.Short() || i%4 == 2 {
			t.Run("explore/"+c.name, func(t *testing.T) { check(t, exploreTarget(t, folder, c.name).Result) })
		}
	}
}

// A raceCase is a function, and those of its lines that are marked as racing.
type raceCase struct {
	name  string
	lines []int
}

func raceCases(t *testing.T, folder string) (cases []raceCase) {
	for _, name := range []string{"channels.go", "language.go", "packages.go"} {
		text, positions := readText(t, filepath.Join(folder, name)), token.NewFileSet()
		file, err := parser.ParseFile(positions, name, text, 0)
		require.NoError(t, err)
		lines := strings.Split(text, "\n")
		for _, declaration := range file.Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if !ok || !strings.Contains(text, `cases["`+f.Name.Name+`"]`) {
				continue
			}
			c := raceCase{name: f.Name.Name}
			for line := positions.Position(f.Pos()).Line; line <= positions.Position(f.End()).Line; line++ {
				if strings.HasSuffix(lines[line-1], "// race") {
					c.lines = append(c.lines, line)
				}
			}
			cases = append(cases, c)
		}
	}
	require.NotEmpty(t, cases)
	return cases
}

func TestARaceWithACloseNamesTheChannel(t *testing.T) {
	t.Parallel()
	folder := explorerData(t, "library")
	Run(t, folder, "closeAfterSend", "--races", "--cpus=1").Expect(t, "data-race", `wrote variable "c's open state"`)
	exploreTarget(t, folder, "closeAfterSend").Expect(t, "data-race", `variable "c's open state"`)
}

func TestFormattingPrivateValuesAddsNoStates(t *testing.T) {
	t.Parallel()
	source := Save(t, `package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
)

func main() {
	var group sync.WaitGroup
	for i := range 3 {
		group.Go(func() {
			if len(os.Args) > 1 {
				fmt.Printf("%s %v\n", strings.ToLower("THREAD"), []int{i})
			} else {
				fmt.Print([]string{"thread [0]\n", "thread [1]\n", "thread [2]\n"}[i])
			}
		})
	}
	group.Wait()
}`)
	plain, formatted := exploreTarget(t, source), exploreTarget(t, source, "fmt")
	assert.Equal(t, plain.Outcomes, formatted.Outcomes)
	assert.LessOrEqual(t, formatted.States, plain.States)
}

// The runtime has its own UTF-8, since the library's is watched.
func TestTheRuntimeAgreesWithPackageUTF8(t *testing.T) {
	t.Parallel()
	RunSource(t, `package main

import "unicode/utf8"

func main() {
	for r := rune(-3); r < 0x110100; r += 1 + max(r, 0)/0xe100*60 {
		if s := string(r); s != string(utf8.AppendRune(nil, r)) || s != string([]rune{r}) {
			panic(r)
		}
	}
	edges := []byte{0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xf8, 0xff}
	for i, n := 0, len(edges); i < n*n*n*n; i++ {
		text, next := string([]byte{edges[i%n], edges[i/n%n], edges[i/n/n%n], edges[i/n/n/n]}), 0
		for at, r := range text {
			want, size := utf8.DecodeRuneInString(text[next:])
			if at != next || r != want {
				panic(i)
			}
			next += size
		}
	}
}`, "--timeout=4m").Expect(t, report.OK)
}

// The library's initialisers go unwatched, but only until the first of the program's.
func TestARaceInAPackagesInitialiser(t *testing.T) {
	t.Parallel()
	folder := Folder(t, map[string]string{
		"go.mod":  "module early\n",
		"main.go": "package main\n\nimport _ \"early/count\"\n\nfunc main() {}\n",
		"count/count.go": `package count

var n, _ = 0, race()

func race() bool {
	done := make(chan bool)
	go func() { n++; done <- true }()
	n++
	return <-done
}`})
	Run(t, folder, "--races", "--cpus=1").Expect(t, "data-race", `variable "n"`)
}
