package e2e

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Bug is a change to the kernel that some test must catch. It is placed by name
// and syntax, so it survives if its function is moved, reformatted or added to.
type Bug struct {
	Package  string // The folder, as in "sched".
	Function string // As in "Yield" or "Guard.Lock".

	// At is the one place in the function: a call "Wake()", an assignment "owner =",
	// a count "value++" or "value--", or the use of a field ".Size".
	At string

	// Becomes is the code that replaces it. In it … is what stood there, SELF is the
	// method's receiver, and BUG is true while this bug is switched on.
	Becomes string
}

// bugSwitch joins package arch, which every layer may import and the explorer does not watch.
const bugSwitch = `package arch

var planted int

func SwitchOnBug(n int) { planted = n }

//go:noinline
func BugIsOn(n int) bool { return planted == n }
`

// Plant copies the kernel, puts all the bugs in it, and returns the environment in which interlock
// uses the copy. A program switches on the nth bug, counting from 1, with arch.SwitchOnBug(n).
func Plant(t testing.TB, bugs []Bug) (env []string) {
	root := t.TempDir()
	for _, layer := range []string{"arch", "boot", "kernel", "sched", "sync", "user"} {
		require.NoError(t, os.CopyFS(filepath.Join(root, layer), os.DirFS(filepath.Join(Root(t), layer))))
	}
	for _, file := range []string{"go.mod", "linker.ld"} {
		require.NoError(t, os.Symlink(filepath.Join(Root(t), file), filepath.Join(root, file)))
	}
	require.NoError(t, os.WriteFile(filepath.Join(root, "arch/planted.go"), []byte(bugSwitch), 0o666))
	require.NoError(t, plantUnder(root, bugs))
	return []string{"INTERLOCK_ROOT=" + root}
}

// An insertion is text to be put into a file.
type insertion struct {
	offset int
	text   string
}

// plantUnder finds every place before it changes any, so that no bug can hide or mimic another's.
func plantUnder(root string, bugs []Bug) error {
	changes := map[string][]insertion{}
	for i, bug := range bugs {
		s, err := bug.find(root)
		if err != nil {
			return fmt.Errorf("a planted bug has lost its place, and needs a new one: %w", err)
		}
		code := strings.NewReplacer("BUG", fmt.Sprintf("arch.BugIsOn(%d)", i+1), "SELF", s.receiver()).Replace(bug.Becomes)
		before, after, _ := strings.Cut(code, "…")
		// Bugs that share a place nest like brackets.
		list := slices.Concat([]insertion{{s.offset(s.place.End()), after}}, changes[s.path], []insertion{{s.offset(s.place.Pos()), before}})
		for _, missing := range s.importsFor(code) {
			if !slices.Contains(list, missing) {
				list = append(list, missing)
			}
		}
		changes[s.path] = list
	}
	for file, list := range changes {
		if err := insert(file, list); err != nil {
			return err
		}
	}
	return nil
}

func insert(file string, list []insertion) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	slices.SortStableFunc(list, func(a, b insertion) int { return a.offset - b.offset })
	for _, in := range slices.Backward(list) {
		text = slices.Insert(text, in.offset, []byte(in.text)...)
	}
	return os.WriteFile(file, text, 0o666)
}

// A site is where a bug goes.
type site struct {
	path     string
	file     *ast.File
	function *ast.FuncDecl
	place    ast.Node
}

func (b Bug) find(root string) (site, error) {
	s, err := findFunction(root, b.Package, b.Function)
	if err != nil {
		return s, err
	}
	count := 0
	for node := range ast.Preorder(s.function.Body) {
		if placeName(node) == b.At {
			s.place = node
			count++
		}
	}
	if count != 1 {
		return s, fmt.Errorf("%s in package %s has %q %d times, not once", b.Function, b.Package, b.At, count)
	}
	return s, nil
}

func findFunction(root, folder, name string) (site, error) {
	files, _ := filepath.Glob(filepath.Join(root, folder, "*.go"))
	for _, file := range files {
		syntax, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.SkipObjectResolution)
		if err != nil {
			return site{}, err
		}
		for _, decl := range syntax.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Body != nil && functionName(f) == name {
				return site{path: file, file: syntax, function: f}, nil
			}
		}
	}
	return site{}, fmt.Errorf("package %s has no function %s", folder, name)
}

func functionName(f *ast.FuncDecl) string {
	if f.Recv == nil {
		return f.Name.Name
	}
	return lastName(f.Recv.List[0].Type) + "." + f.Name.Name
}

// placeName spells a node as Bug.At does.
func placeName(node ast.Node) string {
	switch n := node.(type) {
	case *ast.CallExpr:
		return lastName(n.Fun) + "()"
	case *ast.AssignStmt:
		return lastName(n.Lhs[0]) + " ="
	case *ast.IncDecStmt:
		return lastName(n.X) + n.Tok.String()
	case *ast.SelectorExpr:
		return "." + n.Sel.Name
	}
	return ""
}

// lastName returns c for c, *c and a.b.c.
func lastName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.StarExpr:
		return lastName(e.X)
	}
	return ""
}

func (s site) offset(p token.Pos) int { return int(p - s.file.FileStart) }

func (s site) receiver() string {
	if r := s.function.Recv; r != nil && len(r.List[0].Names) > 0 {
		return r.List[0].Names[0].Name
	}
	return "_"
}

// importsFor adds the core's packages that some code names, unless the file has them already.
func (s site) importsFor(code string) (missing []insertion) {
	for _, name := range []string{"interlock/arch", "interlock/arch/seam", "interlock/sched"} {
		quoted := `"` + name + `"`
		has := slices.ContainsFunc(s.file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == quoted })
		if !has && strings.Contains(code, path.Base(name)+".") {
			missing = append(missing, insertion{s.offset(s.file.Name.End()), "; import " + quoted})
		}
	}
	return missing
}
