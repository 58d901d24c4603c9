package image

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// supportedPackages lists the standard packages that a program may import.
func (b *Builder) supportedPackages() ([]string, error) {
	text, err := os.ReadFile(filepath.Join(b.stdDir(), "packages.txt"))
	var names []string
	for line := range strings.Lines(string(text)) {
		line, _, _ = strings.Cut(line, "#")
		names = append(names, strings.Fields(line)...)
	}
	slices.Sort(names)
	return names, err
}

func (b *Builder) isStandard(importPath string) bool {
	return hasGoFiles(filepath.Join(b.StockRoot, "src", importPath))
}

func hasGoFiles(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) == ".go" })
}

// isReplaced reports whether kernel/std has its own version of a standard package.
func (b *Builder) isReplaced(importPath string) bool {
	return hasGoFiles(filepath.Join(b.stdDir(), importPath))
}

// provides reports whether an import path names a package of the standard library or of the kernel.
func (b *Builder) provides(importPath string) bool {
	return b.isStandard(importPath) || b.isOurs(importPath)
}

// checkImports refuses a main package that itself imports a standard package which does not work.
// Only libraries and tests may do that, since they often have no use for it.
func (b *Builder) checkImports(sources []*source) error {
	supported, err := b.supportedPackages()
	for _, s := range sources {
		for _, spec := range s.syntax.Imports {
			name, _ := strconv.Unquote(spec.Path.Value) // The parser has checked the quotes.
			if err == nil && b.isStandard(name) && !slices.Contains(supported, name) {
				err = errorAt(s.positions.Position(spec.Path.Pos()), b.whyMissing(name, nil))
			}
		}
	}
	return err
}

// isOurs reports whether an import path names a package of the kernel.
func (b *Builder) isOurs(importPath string) bool {
	inside, ok := strings.CutPrefix(importPath, "interlock/")
	layer, _, _ := strings.Cut(inside, "/")
	return ok && slices.Contains(layers, layer) && hasGoFiles(filepath.Join(b.Root, inside))
}

// whyMissing says why an import cannot work, and what can. p is what the go command has said of it, or nil.
func (b *Builder) whyMissing(importPath string, p *listedPackage) string {
	why := "it is not in the standard library or in Interlock, and the go command cannot find it."
	switch {
	case importPath == "C":
		return `cannot import "C": the kernel has no C library, so cgo does not work. Give the package a version in plain Go, under //go:build !cgo`
	case b.isStandard(importPath):
		why = "it needs more of an operating system than Interlock has."
	case p != nil && p.Error != nil && strings.Contains(strings.Split(importPath, "/")[0], "."):
		why = "its module is missing. In a folder with a go.mod, `go mod tidy` fetches it. The go command says:\n  " + p.Error.Err
	}
	supported, _ := b.supportedPackages()
	there := append([]string{"interlock/sync", "interlock/sched", "interlock/arch", "interlock/user/check"}, supported...)
	return fmt.Sprintf("cannot import %q: %s\nThese packages are there without a module:\n%s", importPath, why, wrap(there))
}

// wrap lays names out in indented lines that fit a terminal.
func wrap(names []string) string {
	lines := []string{" "}
	for _, name := range names {
		if len(lines[len(lines)-1])+len(name) >= 80 {
			lines = append(lines, " ")
		}
		lines[len(lines)-1] += " " + name
	}
	return strings.Join(lines, "\n")
}
