package image

import (
	"go/ast"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// What the grader needs, to build programs that it puts together itself.

// Store returns a folder in the cache that holds the given files. The same files give the same folder.
func (b *Builder) Store(files map[string][]byte) (string, error) {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		parts = append(parts, name, string(files[name]))
	}
	return b.cached(sourceShelf, digest(parts...), func(dir string) error {
		for name, text := range files {
			name = filepath.Join(dir, name)
			if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
				return err
			}
			if err := os.WriteFile(name, text, 0o666); err != nil {
				return err
			}
		}
		return nil
	})
}

// A package that has a TurnsFile declares TurnFunc there. Its other files are compiled with a call
// of that in each function, in each loop and before each goto, so none can run for ever uncounted.
const (
	TurnsFile = "interlock_turns.go"
	TurnFunc  = "interlockTurn"
)

// watched returns the user's packages whose accesses the checkers see. If one has
// a TurnsFile then it is under test, and those of main would only crowd its schedules.
func (p *Program) watched() []string {
	for file := range p.originals {
		if filepath.Base(file) == TurnsFile {
			return slices.DeleteFunc(slices.Clone(p.packages), func(name string) bool { return name == p.main })
		}
	}
	return p.packages
}

// turns returns those calls, if the file is to have them.
func (s *source) turns() (calls []insertion) {
	const call = TurnFunc + "();"
	if !s.countsTurns {
		return nil
	}
	for node := range ast.Preorder(s.syntax) {
		var body *ast.BlockStmt
		switch n := node.(type) {
		case *ast.FuncDecl:
			body = n.Body
		case *ast.FuncLit:
			body = n.Body
		case *ast.ForStmt:
			body = n.Body
		case *ast.RangeStmt:
			body = n.Body
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				calls = append(calls, insertion{n.Pos(), call})
			}
		}
		if body != nil {
			calls = append(calls, insertion{body.Lbrace + 1, call})
		}
	}
	return calls
}
