package e2e

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The linker drops what is not used, so a missing runtime function shows only in
// a program that needs it. This one uses every exported function and method.
func TestAllOfEverySupportedPackageLinks(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the whole library")
	}
	var imports, uses strings.Builder
	for i, name := range supportedPackages(t) {
		alias := "_"
		for _, use := range exportsOf(t, name) {
			alias = fmt.Sprint("p", i)
			fmt.Fprintf(&uses, use+",\n", alias)
		}
		fmt.Fprintf(&imports, "import %s %q\n", alias, name)
	}
	source := "package main\nimport \"reflect\"\n" + imports.String() + "var all = []any{\n" + uses.String() + `}
func main() {
	for _, x := range all {
		for v, i := reflect.ValueOf(x), 0; i < v.NumMethod(); i++ {
			v.Method(i)
		}
	}
}`
	require.Contains(t, source, ".Sprintf,")
	RunSource(t, source).Expect(t, "ok")
	for _, env := range newerToolchain(t) {
		Command{Args: []string{"run", Save(t, source)}, Env: []string{env}}.JSON(t).Expect(t, "ok")
	}
}

// newerToolchain returns the setting that selects the other supported Go, or nothing if it cannot be had.
func newerToolchain(t *testing.T) []string {
	const setting = "GOTOOLCHAIN=go1.27.3"
	cmd := exec.Command("go", "version")
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), setting)
	if said, err := cmd.CombinedOutput(); err != nil {
		t.Logf("not tried with %s: %s", setting, said)
		return nil
	}
	return []string{setting}
}

// exportsOf returns an expression for each exported function and type that is not generic, with %s for the package.
func exportsOf(t *testing.T, importPath string) (uses []string) {
	platform := build.Default
	platform.GOOS, platform.GOARCH, platform.CgoEnabled, platform.BuildTags = "linux", "amd64", false, []string{"interlock"}
	pkg, err := platform.ImportDir(filepath.Join(Root(t), "kernel", "std", importPath), 0)
	if err != nil {
		pkg, err = platform.Import(importPath, "", 0)
	}
	require.NoError(t, err)
	if importPath == "unsafe" {
		return nil
	}
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		ast.Inspect(file, func(node ast.Node) bool {
			switch n := node.(type) {
			case *ast.FuncDecl:
				if n.Name.IsExported() && n.Recv == nil && n.Type.TypeParams == nil {
					uses = append(uses, "%s."+n.Name.Name)
				}
				return false
			case *ast.TypeSpec:
				if _, isInterface := n.Type.(*ast.InterfaceType); n.Name.IsExported() && n.TypeParams == nil && !isInterface {
					uses = append(uses, "new(%s."+n.Name.Name+")")
				}
			}
			return true
		})
	}
	return uses
}
