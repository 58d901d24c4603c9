package lab

import (
	"errors"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"interlock/tools/image"
)

// An importer gives go/types the declarations of the kernel's packages, and of the standard ones that labs may use.
type importer struct {
	builder  *image.Builder
	packages map[string]*types.Package
}

func (im importer) Import(path string) (*types.Package, error) {
	if p, known := im.packages[path]; known {
		return p, nil
	}
	dir := filepath.Join(im.builder.StockRoot, "src", path)
	switch {
	case path == "unsafe":
		return types.Unsafe, nil
	case slices.Contains(kernelPackages, path):
		dir = filepath.Join(im.builder.Root, strings.TrimPrefix(path, "interlock/"))
	case !slices.Contains(standardPackages, path):
		return nil, errors.New("no lab may use it") // Then nothing needs its types.
	}
	context := build.Context{GOOS: "linux", GOARCH: "amd64", Compiler: "gc", BuildTags: image.Watched.Tags(), ReleaseTags: build.Default.ReleaseTags}
	listed, err := context.ImportDir(dir, 0)
	if err != nil {
		return nil, err
	}
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range listed.GoFiles {
		if syntax, _ := parser.ParseFile(positions, filepath.Join(dir, name), nil, parser.SkipObjectResolution); syntax != nil {
			files = append(files, syntax)
		}
	}
	config := types.Config{Importer: im, IgnoreFuncBodies: true, Error: func(error) {}}
	im.packages[path], _ = config.Check(path, positions, files, nil)
	return im.packages[path], nil
}
