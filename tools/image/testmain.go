package image

import (
	"errors"
	"fmt"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Test is a top-level test, or an example that says what it prints.
type Test struct {
	Name     string // Unique in its program: an external test that has an internal one's name is "pkg_test.Name".
	Function string // Its symbol, for a debugger.

	file string
}

// PlainName returns a test's name without any package in front, as go test knows it.
func PlainName(name string) string { return name[strings.IndexByte(name, '.')+1:] }

// testMainText comes last in the main package, so its init runs once all else is initialised. That
// way it also serves a package main that is itself under test, and which nothing could import.
const testMainText = `package main

import interlockTesting "testing"
%s
func init() {
	interlockTesting.InterlockMain(%s, []interlockTesting.InternalTest{
%s	}, []interlockTesting.InternalExample{
%s	})
}
`

// A testMain is that file, while it is being put together.
type testMain struct {
	imports, testList, exampleList string
	hook                           string // The package's TestMain, or "nil".
	tests, examples, fuzzTargets   []Test
}

// addTestMain writes the main package that runs the tests among the sources of a package and of its external test package.
func (c *copier) addTestMain(packageName string, places [2]destination, sources [2][]*source) ([]Test, error) {
	m := testMain{hook: "nil"}
	home := places[0]
	if packageName != "main" {
		home.importPath = path.Join(home.importPath, mainFolder)
	}
	for i, name := range []string{"interlockInside", "interlockOutside"} {
		if len(sources[i]) == 0 {
			continue
		}
		prefix, symbolPrefix := name+".", symbolOfPackage(places[i].importPath)+"."
		if places[i] == home {
			prefix, symbolPrefix = "", "main."
		}
		for _, s := range sources[i] {
			if err := m.gather(s, prefix, symbolPrefix); err != nil {
				return nil, err
			}
		}
		if !strings.Contains(m.hook+m.testList+m.exampleList, name+".") {
			name = "_"
		}
		if places[i] != home {
			m.imports += fmt.Sprintf("import %s %q\n", name, places[i].importPath)
		}
	}
	text := fmt.Sprintf(testMainText, m.imports, m.hook, m.testList, m.exampleList)
	if home != places[0] || !slices.ContainsFunc(sources[0], (*source).isProgram) {
		text += "\nfunc main() {}\n"
	}
	c.main, c.tests = home.importPath, append(append([]Test{}, m.tests...), m.examples...)
	c.fuzzTargets = m.fuzzTargets
	c.addFile(home, "zzz_interlock_tests.go", []byte(text))
	return slices.Clone(c.tests), nil
}

// symbolOfPackage returns an import path as the linker writes it.
func symbolOfPackage(importPath string) string {
	folders, last := path.Split(importPath)
	return folders + strings.ReplaceAll(last, ".", "%2e")
}

// gather adds the tests and the examples of one file. prefix goes in front of their names in the main package.
func (m *testMain) gather(s *source, prefix, symbolPrefix string) error {
	if !strings.HasSuffix(s.path, "_test.go") {
		return nil
	}
	positions := token.NewFileSet()
	syntax, err := parser.ParseFile(positions, s.path, s.text, parser.ParseComments)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		return errorAt(list[0].Pos, "syntax error: "+list[0].Msg)
	}
	for _, decl := range syntax.Decls {
		f, ok := decl.(*ast.FuncDecl)
		if !ok || f.Recv != nil {
			continue
		}
		if isNamed("Fuzz", f.Name.Name) && takesOnly(f, "F") {
			m.fuzzTargets = append(m.fuzzTargets, Test{f.Name.Name, symbolPrefix + f.Name.Name, s.path})
		}
		if !isNamed("Test", f.Name.Name) {
			continue
		}
		switch name := f.Name.Name; {
		case takesOnly(f, "T"):
			unique := uniqueName(name, syntax, m.tests)
			m.tests = append(m.tests, Test{unique, symbolPrefix + name, s.path})
			m.testList += fmt.Sprintf("\t\t{Name: %q, F: %s},\n", unique, prefix+name)
		case name != "TestMain":
			return errorAt(positions.Position(f.Pos()), fmt.Sprintf("wrong signature for %s. It must be: func %[1]s(t *testing.T)", name))
		case !takesOnly(f, "M") || m.hook != "nil":
			return errorAt(positions.Position(f.Pos()), "a package and its external tests may have one TestMain, and it must be: func TestMain(m *testing.M)")
		default:
			m.hook = prefix + name
		}
	}
	examples := doc.Examples(syntax)
	slices.SortFunc(examples, func(a, b *doc.Example) int { return a.Order - b.Order })
	for _, e := range examples {
		if name := "Example" + e.Name; e.Output != "" || e.EmptyOutput {
			unique := uniqueName(name, syntax, m.examples)
			m.examples = append(m.examples, Test{unique, symbolPrefix + name, s.path})
			m.exampleList += fmt.Sprintf("\t\t{Name: %q, F: %s, Output: %q, Unordered: %t},\n", unique, prefix+name, e.Output, e.Unordered)
		}
	}
	return nil
}

// uniqueName puts a file's package in front of a name that another test has taken.
func uniqueName(name string, file *ast.File, taken []Test) string {
	if slices.ContainsFunc(taken, func(t Test) bool { return t.Name == name }) {
		return file.Name.Name + "." + name
	}
	return name
}

// isNamed reports whether a name is a word such as "Test", and then anything but a small letter.
func isNamed(word, name string) bool {
	rest, ok := strings.CutPrefix(name, word)
	next, _ := utf8.DecodeRuneInString(rest)
	return ok && !unicode.IsLower(next)
}

// takesOnly reports whether a function takes a pointer to a type of some name, and has no results.
func takesOnly(f *ast.FuncDecl, typeName string) bool {
	if f.Type.Params.NumFields() != 1 || f.Type.Results.NumFields() != 0 || f.Type.TypeParams != nil {
		return false
	}
	text := types.ExprString(f.Type.Params.List[0].Type)
	return text == "*"+typeName || strings.HasPrefix(text, "*") && strings.HasSuffix(text, "."+typeName)
}
