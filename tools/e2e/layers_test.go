package e2e

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// mayImport says which other top-level folders each one may import.
var mayImport = map[string][]string{
	"user":   {"kernel", "sync", "sched", "arch"},
	"boot":   {"kernel", "sync", "sched", "arch"},
	"kernel": {"sync", "sched", "arch"},
	"sync":   {"sched", "arch"},
	"sched":  {"arch"},
	"arch":   {},
	"qemu":   {},
	"tools":  {"qemu"},
}

// sharedPackage is the one package that both the kernel and the host import. It may itself import nothing of ours.
const sharedPackage = "arch/protocol"

// wrongImports lists the imports that point up the layers, or bring third-party code into the kernel.
// Programs under testdata are users' programs, and belong to no layer.
func wrongImports(t *testing.T, tree fs.FS) (wrong []string) {
	require.NoError(t, fs.WalkDir(tree, ".", func(file string, entry fs.DirEntry, err error) error {
		layer, _, _ := strings.Cut(file, "/")
		if _, known := mayImport[layer]; err == nil && entry.IsDir() && (file != "." && !known || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(file) != ".go" {
			return err
		}
		text, _ := fs.ReadFile(tree, file)
		syntax, err := parser.ParseFile(token.NewFileSet(), file, text, parser.ImportsOnly)
		onHost := layer == "tools" || layer == "qemu" || strings.HasSuffix(file, "_test.go")
		for _, spec := range syntax.Imports {
			name := strings.Trim(spec.Path.Value, `"`)
			elements := strings.Split(name, "/")
			upward := elements[0] == "interlock" && elements[1] != layer && !slices.Contains(mayImport[layer], elements[1])
			if path.Dir(file) == sharedPackage {
				upward = elements[0] == "interlock"
			}
			if upward && name != "interlock/"+sharedPackage || strings.Contains(elements[0], ".") && !onHost {
				wrong = append(wrong, fmt.Sprintf("%s imports %s", file, name))
			}
		}
		return err
	}))
	return wrong
}

func TestImportsPointDownTheLayers(t *testing.T) {
	assert.Empty(t, wrongImports(t, os.DirFS(Root(t))))
}

func TestTheLayerCheckCanFail(t *testing.T) {
	assert.Equal(t, []string{
		"arch/a.go imports interlock/sched", "arch/protocol/p.go imports interlock/arch",
		"sync/b.go imports example.com/lock", "tools/c.go imports interlock/arch/seam",
	}, wrongImports(t, fstest.MapFS{
		"arch/a.go":          {Data: []byte(`package arch; import "interlock/sched"`)},
		"sync/b.go":          {Data: []byte(`package sync; import ("example.com/lock"; "interlock/sched")`)},
		"tools/c.go":         {Data: []byte(`package tools; import ("interlock/arch/protocol"; "interlock/arch/seam")`)},
		"arch/protocol/p.go": {Data: []byte(`package protocol; import "interlock/arch"`)},
	}))
}
