package image

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// A Program is a main package, ready to build. The user's files are read once and
// compiled from copies, so their names and their folder make no difference, and
// nothing is written beside them. The copies form a workspace of their own.
type Program struct {
	Path       string // The user's file or folder; empty for a built-in program.
	ReadsInput bool   // Its source mentions standard input.

	main        string                  // The main package's import path.
	tests       []Test                  // Not nil if we wrote that package, to run these.
	fuzzTargets []Test                  // Those beside the tests.
	fallback    *Program                // Is built in its place, if its source has a fault.
	packages    []string                // The import paths of the user's packages.
	modules     map[string]stagedModule // By path.
	files       []stagedFile            // The copies.
	originals   map[string][]byte       // The user's text, by absolute path.
	borrowed    map[string]bool         // The files of downloaded and vendored modules.
}

// A stagedModule is a module of copies.
type stagedModule struct {
	language string // As in "1.21".
	isOwn    bool
}

// stockModule stands for the standard library. The tests of one of its packages are compiled inside it.
const stockModule = ""

// A stagedFile is a file as the compiler sees it.
type stagedFile struct {
	destination
	name     string // From its package's folder.
	language string // As in "go1.21", if its build constraint overrides its module's.
	text     []byte
	unmarked []byte // The same without the marks of markChoices.
}

// Builtin returns one of the kernel's own main packages, such as "interlock/user/shell".
func Builtin(importPath string) *Program { return &Program{main: importPath} }

// Holds reports whether an import path names one of the user's packages.
func (p *Program) Holds(importPath string) bool { return slices.Contains(p.packages, importPath) }

// Borrows reports whether a file belongs to a module that the program depends on, and is not the user's to change.
func (p *Program) Borrows(file string) bool { return p.borrowed[file] }

// Test returns the program's test of that name.
func (p *Program) Test(name string) (Test, bool) {
	i := slices.IndexFunc(p.tests, func(t Test) bool { return t.Name == name })
	if plain := PlainName(name); i < 0 && plain != name {
		return p.Test(plain) // A file that is built alone has no namesakes.
	}
	if i < 0 {
		return Test{}, false
	}
	return p.tests[i], true
}

// Digest changes whenever the program's own source, or its place, does.
func (p *Program) Digest() string {
	parts := []string{p.main, fmt.Sprint(p.modules)}
	for _, f := range p.files {
		parts = append(parts, f.module, f.importPath, f.name, f.language, string(f.text))
	}
	return digest(parts...)
}

// inLanguage returns the program with all the user's code in one version of Go.
func (p *Program) inLanguage(language string) *Program {
	changed := *p
	changed.modules, changed.files = maps.Clone(p.modules), slices.Clone(p.files)
	for name, m := range p.modules {
		if m.isOwn {
			changed.modules[name] = stagedModule{language, true}
		}
	}
	for i := range changed.files {
		changed.files[i].language = ""
	}
	return &changed
}

// TextDigest changes whenever the text of the user's files does, wherever they are and however their lines end.
func (p *Program) TextDigest() string {
	var texts []string
	for _, text := range p.originals {
		texts = append(texts, plainText(text))
	}
	slices.Sort(texts)
	return digest(texts...)
}

// FileDigests returns what TextDigest would for each of the user's files alone, by its path from the program's folder.
func (p *Program) FileDigests() map[string]string {
	digests := map[string]string{}
	for file, text := range p.originals {
		name, _ := filepath.Rel(p.Path, file)
		if file == p.Path {
			name = filepath.Base(file)
		}
		digests[filepath.ToSlash(name)] = digest(plainText(text))
	}
	return digests
}

func plainText(text []byte) string {
	return strings.ReplaceAll(strings.TrimPrefix(string(text), "\ufeff"), "\r\n", "\n")
}
