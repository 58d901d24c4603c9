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

// loadImports loads the packages of the user's module that a file imports, and refuses imports that cannot work.
func (l *loader) loadImports(s *source) error {
	for _, spec := range s.syntax.Imports {
		name, _ := strconv.Unquote(spec.Path.Value) // The parser has checked the quotes.
		if name == "unsafe" || slices.Contains(l.supported, name) || slices.Contains(l.packages, name) || l.isOurs(name) {
			continue
		}
		dir, ok := l.siblingDir(name)
		if !ok {
			return errorAt(s.positions.Position(spec.Path.Pos()), l.refusal(name))
		}
		files, err := l.folderFiles(dir)
		if err != nil {
			return err
		}
		if err := l.loadPackage(name, files); err != nil {
			return err
		}
	}
	return nil
}

// isOurs reports whether an import path names a package of the kernel.
func (l *loader) isOurs(importPath string) bool {
	inside, ok := strings.CutPrefix(importPath, "interlock/")
	layer, _, _ := strings.Cut(inside, "/")
	return ok && slices.Contains(layers, layer) && hasGoFiles(filepath.Join(l.builder.Root, inside))
}

// siblingDir returns the folder of a package in the user's module.
func (l *loader) siblingDir(importPath string) (string, bool) {
	inside, ok := strings.CutPrefix(importPath+"/", l.modulePath+"/")
	dir := filepath.Join(l.moduleDir, inside)
	return dir, ok && l.moduleDir != "" && !strings.Contains(inside, "../") && hasGoFiles(dir)
}

// refusal says why an import cannot work, and what can.
func (l *loader) refusal(importPath string) string {
	why := "it is not in the standard library, in Interlock or in the program's own module"
	switch {
	case importPath == "C":
		why = "the kernel has no C library"
	case l.builder.isStandard(importPath):
		why = "it needs more of an operating system than Interlock has"
	}
	there := append([]string{"interlock/sync", "interlock/sched", "interlock/arch", "interlock/user/check"}, l.supported...)
	return fmt.Sprintf("cannot import %q: %s.\nThese packages are there:\n%s", importPath, why, wrap(there))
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
