package image

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Many libraries import net/http or os/exec for the sake of functions that a test never calls.
// So those packages are there, but hollow: they have Go's types and constants, and each function
// ends the run with a message that names it. They are written from the toolchain's own source.

var (
	// hollowPackages are the patterns of those that are wholly hollow, but for the ones in packages.txt.
	hollowPackages = []string{
		"crypto/...", "net/...", "os/...", "expvar", "log/syslog", "plugin",
		"runtime/coverage", "runtime/metrics", "runtime/pprof", "runtime/trace", "internal/testenv",
	}
	// completedPackages are replaced by kernel/std. Whatever Go's have and ours lack is added, hollow.
	completedPackages = []string{"os", "runtime", "runtime/debug", "syscall", "testing"}
)

const hollowFile = "hollow.go"

// hollowSources returns a folder in the cache with the hollow file of each package, under its import path.
func (b *Builder) hollowSources(supported []string) (string, error) {
	declared := map[string]map[string]bool{}
	parts := slices.Concat([]string{b.StockRoot, b.GoVersion}, hollowPackages, supported)
	for _, name := range completedPackages {
		files, _ := filepath.Glob(filepath.Join(b.stdDir(), name, "*.go"))
		declared[name] = declaredNames(parseFiles(token.NewFileSet(), "", files))
		parts = append(parts, slices.Sorted(maps.Keys(declared[name]))...)
	}
	return b.cached(hollowShelf, digest(parts...), func(dir string) error {
		listed, stock, err := b.stockTypes(slices.Concat(hollowPackages, completedPackages), "")
		for _, p := range listed {
			isPrivate := strings.Contains(p.ImportPath, "/internal")
			if p.DepOnly || isPrivate || declared[p.ImportPath] == nil && slices.Contains(supported, p.ImportPath) {
				continue
			}
			text := hollowText(stock[p.ImportPath], stock[p.ImportPath].Scope().Names(), declared[p.ImportPath])
			if err := writeText(filepath.Join(dir, p.ImportPath, hollowFile), text); err != nil {
				return err
			}
		}
		return err
	})
}

// withHollow returns the program with hollow functions for some symbols that it reaches by go:linkname.
func (p *Program) withHollow(symbols []string) *Program {
	text := "package main\n\nimport _ \"unsafe\"\n\n" + lacksDeclaration
	for i, symbol := range symbols {
		text += fmt.Sprintf("\n//go:linkname interlockHollow%d %s\nfunc interlockHollow%[1]d() { interlockLacks(%[2]q) }\n", i, symbol)
	}
	main := p.files[slices.IndexFunc(p.files, func(f stagedFile) bool { return f.importPath == p.main })]
	changed := *p
	changed.files = append(slices.Clip(p.files), stagedFile{main.destination, hollowFile, "", []byte(text), []byte(text)})
	return &changed
}

// copyHollow puts those files under src, and returns their paths from there.
func copyHollow(from, src string) (files []string, err error) {
	err = walkSource(from, func(file string) error {
		text, err := os.ReadFile(filepath.Join(from, file))
		if err != nil {
			return err
		}
		files = append(files, file)
		return writeText(filepath.Join(src, file), string(text))
	})
	return files, err
}

// stockTypes reads the declarations of some of the toolchain's packages, and of all that they import.
// The package withTests, if any, includes its own test files.
func (b *Builder) stockTypes(patterns []string, withTests string) ([]*listedPackage, map[string]*types.Package, error) {
	query := listQuery{dir: b.StockRoot, tags: []string{"race"}, env: []string{"GOWORK=off"}, args: patterns}
	listed, err := b.goList(context.Background(), query)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot list the standard library: %w", err)
	}
	stock, positions := map[string]*types.Package{"unsafe": types.Unsafe}, token.NewFileSet()
	for _, p := range listed { // Each comes after those that it imports.
		files := p.GoFiles
		if p.ImportPath == withTests {
			files = slices.Concat(files, p.TestGoFiles)
		}
		// A newer library may have faults in our eyes. They spoil only the declarations that they are in.
		config := types.Config{IgnoreFuncBodies: true, Error: func(error) {}, Importer: stockImporter(stock), Sizes: types.SizesFor("gc", "amd64")}
		if p.ImportPath != "unsafe" {
			stock[p.ImportPath], _ = config.Check(p.ImportPath, positions, parseFiles(positions, p.Dir, files), nil)
		}
	}
	return listed, stock, nil
}

// A stockImporter serves the packages that have been read so far.
type stockImporter map[string]*types.Package

func (known stockImporter) Import(name string) (*types.Package, error) {
	for _, p := range []*types.Package{known[name], known["vendor/"+name]} {
		if p != nil {
			return p, nil
		}
	}
	return nil, fmt.Errorf("%s has not been read", name)
}

// parseFiles returns as much of each file's syntax as can be made out.
func parseFiles(positions *token.FileSet, dir string, names []string) (files []*ast.File) {
	for _, name := range names {
		if syntax, _ := parser.ParseFile(positions, filepath.Join(dir, name), nil, parser.SkipObjectResolution); syntax != nil {
			files = append(files, syntax)
		}
	}
	return files
}

// declaredNames returns what some files declare at their top level. A method counts as "Type.Name".
func declaredNames(files []*ast.File) map[string]bool {
	names := map[string]bool{}
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) (enter bool) {
			switch n := node.(type) {
			case *ast.File, *ast.GenDecl:
				return true
			case *ast.TypeSpec:
				names[n.Name.Name] = true
			case *ast.ValueSpec:
				for _, name := range n.Names {
					names[name.Name] = true
				}
			case *ast.FuncDecl:
				receiver := ""
				if n.Recv != nil {
					receiver = strings.TrimPrefix(types.ExprString(n.Recv.List[0].Type), "*") + "."
				}
				names[receiver+n.Name.Name] = true
			}
			return false
		})
	}
	return names
}
