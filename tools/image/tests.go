package image

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A TestedPackage is a package whose tests have been asked for.
type TestedPackage struct {
	ImportPath, Dir string
	File            string   // Set if only the tests of this file were asked for.
	Tests           []Test   // In the order in which go test runs them.
	FuzzTargets     []Test   // They are never run.
	Program         *Program // It runs any one of them. Nil if the package has no test files,
	Err             error    // or cannot be built.
}

// HoldsTests reports whether a target can only mean tests: it is a pattern,
// a test file that is no program, or a folder whose package is not main.
func HoldsTests(target string, v Variant) bool {
	switch {
	case isDir(target):
		p, _ := v.fileChooser().ImportDir(target, 0)
		hasTests := len(p.TestGoFiles)+len(p.XTestGoFiles) > 0
		return p.Name != "" && p.Name != "main" && len(withoutTests(p.InvalidGoFiles)) == 0 || hasTests && len(p.GoFiles) == 0
	case exists(target):
		if !strings.HasSuffix(target, "_test.go") {
			return false
		}
		s, err := readSource(token.NewFileSet(), target)
		return err == nil && !s.isProgram()
	}
	return strings.Contains(target, "...") || isImportPath(target)
}

// isImportPath reports whether a word that names no file looks like the import path of a module's package.
func isImportPath(word string) bool {
	host, _, ok := strings.Cut(word, "/")
	return ok && strings.Contains(host, ".") && !strings.HasPrefix(host, ".") && !exists(host) && path.Ext(word) != ".go"
}

// LoadTests reads the packages that a test file, a folder, an import path or a pattern names.
// Of a file's package, only the tests in that file are given.
func (b *Builder) LoadTests(ctx context.Context, target string, v Variant) (tested []TestedPackage, err error) {
	dir, pattern, file, err := splitTarget(target)
	if err != nil {
		return nil, err
	}
	listed, err := b.listTests(ctx, listQuery{dir: dir, tags: v.Tags(), args: []string{"-test", "--", pattern}}, pattern)
	if err != nil {
		return nil, err
	}
	for _, p := range listed {
		isGenerated := p.ForTest != "" || p.Name == "main" && strings.HasSuffix(p.ImportPath, ".test")
		if p.DepOnly || isGenerated {
			continue
		}
		if p.Dir == "" && p.Error != nil {
			return nil, fmt.Errorf("cannot find %s: %s", target, p.Error.Err)
		}
		if file != "" && (!strings.HasSuffix(file, "_test.go") || !slices.Contains(p.paths(p.TestGoFiles, p.XTestGoFiles, p.InvalidGoFiles), file)) {
			return nil, fmt.Errorf("%s is not one of its package's test files. Their names end in _test.go, and their build constraints must allow linux/amd64", target)
		}
		t := TestedPackage{ImportPath: p.ImportPath, Dir: p.Dir, File: file}
		t.Program, t.Tests, t.Err = b.newCopier(p.Dir, v, listed).addTests(p)
		if file != "" {
			t.fallBackOn(b.newCopier(file, v, listed).addLoneTests(p, file))
		}
		t.Tests = slices.DeleteFunc(t.Tests, func(test Test) bool { return t.Err != nil || file != "" && test.file != file })
		if t.Program != nil {
			t.FuzzTargets = slices.DeleteFunc(slices.Clone(t.Program.fuzzTargets), func(f Test) bool { return file != "" && f.file != file })
		}
		tested = append(tested, t)
	}
	if tested == nil {
		return nil, fmt.Errorf("%s matches no packages. A pattern such as ./... covers the folders of one module or workspace", target)
	}
	slices.SortFunc(tested, func(a, b TestedPackage) int { return strings.Compare(a.ImportPath, b.ImportPath) })
	return tested, b.compileUntested(ctx, tested, dir, pattern, v)
}

// fallBackOn gives a package a second program, for when its first cannot be built.
func (t *TestedPackage) fallBackOn(p *Program, tests []Test, err error) {
	switch {
	case err != nil:
	case t.Err != nil:
		t.Program, t.Tests, t.Err = p, tests, nil
	default:
		t.Program.fallback = p
	}
}

// splitTarget returns the folder in which to ask the go command, what to ask for, and the file if one is named.
func splitTarget(target string) (dir, pattern, file string, err error) {
	abs, err := filepath.Abs(target)
	if err != nil {
		return "", "", "", err
	}
	fixed, _, isPattern := strings.Cut(abs, "...")
	isLocal := filepath.IsAbs(target) || strings.HasPrefix(target, ".") || isDir(strings.Split(target, "/")[0])
	switch {
	case isDir(abs):
		return abs, ".", "", nil
	case exists(abs):
		return filepath.Dir(abs), ".", abs, nil
	case isLocal && isPattern && isDir(filepath.Dir(fixed)):
		dir = filepath.Dir(fixed)
		return dir, "./" + strings.TrimPrefix(strings.TrimPrefix(abs, dir), "/"), "", nil
	case isLocal || path.Ext(target) == ".go":
		return "", "", "", fmt.Errorf("there is no file or folder %s", fixed)
	}
	dir, err = os.Getwd()
	return dir, target, "", err
}

// listTests asks the go command about packages that a pattern matches. A folder that is in no module counts as one,
// and a module that needs Interlock's own for an editor's sake can do without its requirements.
func (b *Builder) listTests(ctx context.Context, q listQuery, pattern string) ([]*listedPackage, error) {
	m := b.findModule(q.dir)
	if workspace := findWorkspace(q.dir); !m.isReal && (workspace == "" || !strings.HasSuffix(pattern, "...")) {
		return b.goList(ctx, b.alone(q, m))
	}
	listed, err := b.goList(ctx, q)
	if err != nil && strings.Contains(err.Error(), "interlock@") {
		return b.goList(ctx, b.alone(q, m))
	}
	return listed, err
}

// addTests completes a program with a package, its tests, and a main package that runs them.
func (c *copier) addTests(p *listedPackage) (*Program, []Test, error) {
	c.unstated = oldestLanguage
	if len(p.TestGoFiles)+len(p.XTestGoFiles)+len(p.InvalidGoFiles) == 0 && len(p.GoFiles) > 0 {
		return nil, nil, nil
	}
	if _, err := readSources(p.paths(p.InvalidGoFiles)); err != nil {
		return nil, nil, err
	}
	if err := c.refuseCgo(p); err != nil {
		return nil, nil, err
	}
	if p.Error != nil {
		return nil, nil, errors.New(p.Error.Err)
	}
	inside := c.destinationOf(p)
	outside := destination{inside.module, path.Join(inside.importPath, p.Name+"_test")} // From there it sees the same internal packages.
	files := p.paths(p.GoFiles, p.TestGoFiles, p.SFiles)
	if p.Standard {
		files = p.paths(p.TestGoFiles)
	}
	if p.Standard && c.builder.isReplaced(p.ImportPath) && len(files) > 0 {
		files = nil
		if err := c.addHollowExports(p, inside); err != nil {
			return nil, nil, err
		}
	}
	internal, err := readSources(files)
	if err != nil {
		return nil, nil, err
	}
	external, err := readSources(p.paths(p.XTestGoFiles))
	if err != nil {
		return nil, nil, err
	}
	tests, err := c.addTestMain(makeImportable(p, goSources(internal), external), [2]destination{inside, outside}, [2][]*source{goSources(internal), external})
	if err != nil {
		return nil, nil, err
	}
	err = errors.Join(c.addAsTheyAre(inside, p.Dir, p.HFiles, p.EmbedFiles, p.TestEmbedFiles), c.addAsTheyAre(outside, p.Dir, p.XTestEmbedFiles))
	if err == nil && len(internal) > 0 {
		err = c.addOwn(inside, internal)
	}
	if err == nil && len(external) > 0 {
		err = c.addOwn(outside, external)
	}
	return c.Program, tests, err
}

// addLoneTests is addTests for one file without the rest of its folder, which may be full of unrelated ones.
func (c *copier) addLoneTests(folder *listedPackage, file string) (*Program, []Test, error) {
	s, err := readSource(token.NewFileSet(), file)
	if err != nil || folder.Module == nil {
		return nil, nil, cmp.Or(err, errors.ErrUnsupported)
	}
	return c.addTests(&listedPackage{
		ImportPath: folder.ImportPath, Name: s.syntax.Name.Name, Dir: folder.Dir, Module: folder.Module,
		TestGoFiles: []string{filepath.Base(file)}, TestEmbedFiles: slices.Concat(folder.TestEmbedFiles, folder.XTestEmbedFiles),
	})
}

// makeImportable returns the name under which a package is compiled. Only go test lets
// external tests import a package main, so one that they do import gets another name.
func makeImportable(p *listedPackage, internal, external []*source) (name string) {
	const suffix = "_"
	name = p.Name
	for _, s := range external {
		for _, spec := range s.syntax.Imports {
			if p.Name != "main" || spec.Path.Value != strconv.Quote(p.ImportPath) {
				continue
			}
			name = p.Name + suffix
			if spec.Name == nil {
				s.renamings = append(s.renamings, insertion{spec.Path.Pos(), "main "})
			}
		}
	}
	for _, s := range internal {
		if name != p.Name {
			s.renamings = append(s.renamings, insertion{s.syntax.Name.End(), suffix})
		}
	}
	return name
}

// addHollowExports is for the toolchain's tests of a package that kernel/std replaces. Its internal test files
// reach into Go's version, so they are left out. What they export is declared, but hollow.
func (c *copier) addHollowExports(p *listedPackage, to destination) error {
	_, stock, err := c.builder.stockTypes([]string{p.ImportPath}, p.ImportPath)
	if err != nil {
		return err
	}
	exports := declaredNames(parseFiles(token.NewFileSet(), p.Dir, p.TestGoFiles))
	names := slices.DeleteFunc(stock[p.ImportPath].Scope().Names(), func(name string) bool { return !exports[name] })
	c.addFile(to, "exports.go", []byte(hollowText(stock[p.ImportPath], names, nil)))
	return nil
}
