package image

import (
	"errors"
	"fmt"
	"go/build"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// A Program is a main package, ready to build. The user's files are read once
// and compiled from copies, so their names, their folder and the module around
// them make no difference, and nothing is written beside them.
type Program struct {
	Path       string // The user's file or folder; empty for a built-in program.
	ReadsInput bool   // Its source mentions standard input.

	module    string            // The name of the module of copies.
	main      string            // The main package's import path.
	packages  []string          // The import paths of the user's packages.
	files     []stagedFile      // The copies.
	originals map[string][]byte // The user's text, by absolute path.
}

// A stagedFile is a source file as the compiler sees it.
type stagedFile struct {
	name     string // From the root of the module of copies.
	text     []byte
	unmarked []byte // The same without the marks of markChoices.
}

// Builtin returns one of the kernel's own main packages, such as "interlock/user/shell".
func Builtin(importPath string) *Program {
	return &Program{module: "program", main: importPath}
}

// Holds reports whether an import path names one of the user's packages.
func (p *Program) Holds(importPath string) bool { return slices.Contains(p.packages, importPath) }

// Digest changes whenever the program's own source, or its place, does.
func (p *Program) Digest() string {
	parts := []string{p.module, p.main}
	for _, f := range p.files {
		parts = append(parts, f.name, string(f.text))
	}
	return digest(parts...)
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

// A loader reads a program and the packages of its module that it imports.
type loader struct {
	*Program
	context    build.Context
	supported  []string // The standard packages that work.
	builder    *Builder
	moduleDir  string // Of the module around the program, if there is one.
	modulePath string
	variant    Variant
}

// Load reads the program in a Go file or a folder, choosing a folder's files as the variant's tags say.
func (b *Builder) Load(target string, v Variant) (*Program, error) {
	abs, err := filepath.Abs(target)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(abs)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file or folder %s", abs)
	} else if err != nil {
		return nil, err
	}
	l := loader{Program: &Program{Path: abs, module: "program", originals: map[string][]byte{}}, builder: b, variant: v}
	l.context = build.Context{GOOS: "linux", GOARCH: "amd64", Compiler: runtime.Compiler, BuildTags: v.Tags(), ReleaseTags: build.Default.ReleaseTags}
	if l.supported, err = b.supportedPackages(); err != nil {
		return nil, err
	}
	dir, files := filepath.Dir(abs), []string{abs}
	if info.IsDir() {
		dir = abs
		if files, err = l.folderFiles(dir); err != nil {
			return nil, err
		}
	}
	l.findModule(dir)
	l.main = l.mainPath(dir)
	return l.Program, l.loadPackage(l.main, files)
}

// findModule notes the Go module that dir is in. Interlock's own does not count: its packages are there anyway.
func (l *loader) findModule(dir string) {
	for ; ; dir = filepath.Dir(dir) {
		if text, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil {
			name := modfile.ModulePath(withoutBOM(text))
			if name != "interlock" && module.CheckImportPath(name) == nil && !l.builder.isStandard(name) {
				l.moduleDir, l.modulePath, l.module = dir, name, name
			}
			return
		}
		if dir == filepath.Dir(dir) {
			return
		}
	}
}

// mainPath gives the main package an import path below its folder's, from which it sees the same internal packages.
func (l *loader) mainPath(dir string) string {
	const leaf = "interlock-main"
	if inside, err := filepath.Rel(l.moduleDir, dir); err == nil {
		if name := path.Join(l.module, inside, leaf); module.CheckImportPath(name) == nil {
			return name
		}
	}
	return path.Join(l.module, leaf)
}

// folderFiles lists the files of the package in dir, as the go command would choose them.
func (l *loader) folderFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		name := entry.Name()
		if !slices.Contains([]string{".go", ".s"}, filepath.Ext(name)) || strings.HasSuffix(name, "_test.go") || isDir(filepath.Join(dir, name)) {
			continue
		}
		// A file that cannot be read is kept, so that loading it says why.
		if match, err := l.context.MatchFile(dir, name); match || err != nil {
			files = append(files, filepath.Join(dir, name))
		}
	}
	if !slices.ContainsFunc(files, func(name string) bool { return filepath.Ext(name) == ".go" }) {
		return nil, fmt.Errorf("%s holds no Go files to build. Name a .go file, or the folder that holds package main", dir)
	}
	return files, nil
}

// loadPackage copies the files of one package, and then loads what they import.
func (l *loader) loadPackage(importPath string, files []string) error {
	l.packages = append(l.packages, importPath)
	var all, sources []*source
	positions := token.NewFileSet()
	for _, file := range files {
		s, err := readSource(positions, file)
		if err != nil {
			return err
		}
		s.countsTurns = slices.Contains(files, filepath.Join(filepath.Dir(file), TurnsFile)) && filepath.Base(file) != TurnsFile
		all = append(all, s)
		l.originals[file] = s.text
		if s.syntax != nil {
			sources = append(sources, s)
			l.ReadsInput = l.ReadsInput || s.readsInput()
		}
	}
	if l.variant.isWatched() {
		markChoices(sources)
	}
	for i, s := range all {
		// Numbered names keep the files in order, and mean nothing special to the go command.
		name := path.Join(".", strings.TrimPrefix(importPath, l.module), fmt.Sprintf("f%04d%s", i, s.extension()))
		l.files = append(l.files, stagedFile{name, s.staged(s.marks), s.staged(nil)})
	}
	if importPath == l.main {
		if err := checkMain(l.Path, sources); err != nil {
			return err
		}
	}
	for _, s := range sources {
		if err := l.loadImports(s); err != nil {
			return err
		}
	}
	return nil
}
