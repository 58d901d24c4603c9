package random

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
)

// Many programs share one file, since a build costs far more than a run.

const heading = `package main

import (
	"context"
	"math/rand"
	randv2 "math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

const tick = 100 * time.Microsecond

var global int

// These keep the imports in use.
var (
	_ context.Context
	_ rand.Source
	_ randv2.Source
	_ runtime.Error
	_ atomic.Bool
)

func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
`

// sourceToExplore returns a file whose argument is the seed of the program to run.
func sourceToExplore(programs []program) string {
	return heading + `
func main() { byIndex[number(os.Args[1])-firstSeed]() }
` + declare(programs, func(text string) string { return text })
}

// marker begins the output of each run, and the program's seed follows.
const marker = "\n#run "

// sourceToRun returns a file whose arguments are how often to run each program, and then their seeds.
// The programs dawdle at random between statements, in ways that order nothing.
func sourceToRun(programs []program) string {
	return heading + fmt.Sprintf(`
func main() {
	for _, seed := range os.Args[2:] {
		for range number(os.Args[1]) {
			print(%[1]q + seed + "\n")
			byIndex[number(seed)-firstSeed]()
		}
	}
	print(%[1]q + "no more\n")
}

func dawdle() {
	switch n := randv2.IntN(64); {
	case n < 16:
		runtime.Gosched()
	case n < 20:
		time.Sleep(time.Duration(n-15) * tick)
	}
}
`, marker) + declare(programs, withDelays)
}

// declare writes programs whose seeds follow one another, each as edit makes it.
func declare(programs []program, edit func(string) string) string {
	var list, functions strings.Builder
	for _, p := range programs {
		fmt.Fprintf(&list, "\tprogram%d,\n", p.seed)
		functions.WriteString("\n" + edit(p.text))
	}
	return fmt.Sprintf("\nconst firstSeed = %d\n\nvar byIndex = [...]func(){\n%s}\n%s", programs[0].seed, &list, &functions)
}

// withDelays puts a call of dawdle before each statement of a function.
func withDelays(function string) string {
	const clause = "package main\n"
	file, _ := parser.ParseFile(token.NewFileSet(), "", clause+function, 0)
	var starts []int
	for node := range ast.Preorder(file) {
		var statements []ast.Stmt
		switch node := node.(type) {
		case *ast.BlockStmt:
			statements = node.List
		case *ast.CommClause:
			statements = node.Body
		}
		for _, s := range statements {
			switch s.(type) {
			case *ast.CommClause, *ast.CaseClause, *ast.BlockStmt, *ast.DeclStmt:
			default:
				starts = append(starts, int(s.Pos()-file.FileStart)-len(clause))
			}
		}
	}
	slices.Sort(starts)
	for _, at := range slices.Backward(starts) {
		function = function[:at] + "dawdle(); " + function[at:]
	}
	return function
}
