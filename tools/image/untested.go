package image

import (
	"context"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
)

// compileUntested sets the Err of each package that has no tests and does not compile. Go's own library is
// the measure: such a package never runs here, so it is free to use what the kernel lacks.
func (b *Builder) compileUntested(ctx context.Context, all []TestedPackage, dir, pattern string, v Variant) error {
	var untested []*TestedPackage
	q := listQuery{dir: dir, args: []string{"-export", "--"}}
	for i := range all {
		if t := &all[i]; t.Program == nil && t.Err == nil {
			untested, q.args = append(untested, t), append(q.args, t.ImportPath)
		}
	}
	if untested == nil {
		return nil
	}
	q.tags = slices.DeleteFunc(v.Tags(), func(tag string) bool { return tag == "race" }) // With that, Go's runtime needs cgo.
	listed, err := b.listTests(ctx, q, pattern)
	if err != nil {
		return err
	}
	for _, t := range untested {
		if said := firstComplaint(listed, t.ImportPath); said != "" {
			t.Err = compileError(withAbsolutePaths(said, dir))
		}
	}
	return nil
}

// firstComplaint returns what the go command has against a package or one that it depends on. It leaves out
// those that cannot be judged like this: Interlock's own, those that use cgo, and those whose files the tags exclude.
func firstComplaint(listed []*listedPackage, importPath string) string {
	needed := map[string]bool{importPath: true}
	for _, p := range slices.Backward(listed) { // Each is listed after its imports.
		if !needed[p.ImportPath] || p.Standard && p.Dir != "" || strings.HasPrefix(p.ImportPath, "interlock/") {
			continue
		}
		isExcluded := len(p.GoFiles) == 0 && len(p.IgnoredGoFiles) > 0
		if p.Error != nil && !isExcluded && !importsC(p) {
			return p.Error.Err
		}
		for _, imported := range p.Imports {
			needed[imported] = true
		}
	}
	return ""
}

// importsC reports whether a package has files for cgo, without which the rest may not compile.
func importsC(p *listedPackage) bool {
	return slices.ContainsFunc(parseFiles(token.NewFileSet(), p.Dir, p.IgnoredGoFiles), func(f *ast.File) bool {
		return slices.ContainsFunc(f.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
	})
}

// withAbsolutePaths rewrites the places in what a compiler said in dir.
func withAbsolutePaths(said, dir string) (text string) {
	for line := range strings.Lines(said) {
		if m := placedLine.FindStringSubmatch(line); m != nil && !filepath.IsAbs(m[1]) {
			line = filepath.Join(dir, m[1]) + line[len(m[1]):]
		}
		text += line
	}
	return text
}
