package lab

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"interlock/tools/image"
)

// Limits on a student's folder.
const (
	maxFiles    = 64
	maxFileSize = 256 << 10
)

// A work is what the grader takes from a student's folder: the Go files at its top, and nothing else.
type work struct {
	dir       string
	lab       *Lab
	sources   map[string]*source
	positions *token.FileSet
	info      types.Info
}

// A source is one of those files.
type source struct {
	text   []byte
	syntax *ast.File // As much as could be parsed.
	fault  error     // Why it could not be read or parsed.
}

// openWork reads a folder. It is graded as the lab that it seems to be, unless one is given.
func openWork(dir string, labs []*Lab, given *Lab) (*work, error) {
	dir, names, err := findSources(dir)
	if err != nil {
		return nil, err
	}
	w := &work{dir: dir, lab: given, sources: map[string]*source{}, positions: token.NewFileSet()}
	for _, name := range names {
		w.sources[name] = w.read(name)
	}
	for _, l := range labs {
		if w.lab == nil && moduleOf(dir) == l.module() {
			w.lab = l
		}
	}
	for _, name := range names {
		if w.lab == nil {
			w.lab, _ = Find(labs, w.sources[name].syntax.Name.Name)
		}
	}
	if w.lab == nil {
		return nil, fmt.Errorf("%s is not a lab's folder: none of its Go files is in a lab's package.\n`interlock lab start NAME DIR` makes one", dir)
	}
	return w, nil
}

func (w *work) read(name string) *source {
	text, unread := readRegular(filepath.Join(w.dir, name))
	syntax, unparsed := parser.ParseFile(w.positions, name, string(text), parser.ParseComments|parser.SkipObjectResolution)
	if unread == nil && (!utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0) {
		unread = fmt.Errorf("%s is in another encoding, and Go reads only UTF-8. Save it again as UTF-8", name)
	}
	return &source{text, syntax, cmp.Or(unread, unparsed)}
}

// findSources lists the Go files in dir. If there are none, it looks into the only folder there, as an unpacked archive has.
func findSources(dir string) (_ string, names []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", nil, fmt.Errorf("cannot read the folder %s: %w", dir, errors.Unwrap(err))
	}
	var folders []string
	for _, e := range entries {
		switch name := e.Name(); {
		case name[0] == '.' || name[0] == '_' || name == image.TurnsFile || strings.HasSuffix(name, "_test.go"):
		case e.IsDir():
			folders = append(folders, name)
		case filepath.Ext(name) == ".go":
			names = append(names, name)
		}
	}
	if len(names) == 0 && len(folders) == 1 && folders[0] != testsFolder {
		return findSources(filepath.Join(dir, folders[0]))
	}
	if len(names) > maxFiles {
		return "", nil, fmt.Errorf("%s holds %d Go files, and the limit for a lab is %d", dir, len(names), maxFiles)
	}
	return dir, names, nil
}

// readRegular reads a small file. It follows no link, which could lead to somebody else's work.
func readRegular(path string) ([]byte, error) {
	switch info, err := os.Lstat(path); {
	case err != nil:
		return nil, err
	case info.Mode()&fs.ModeType != 0:
		return nil, fmt.Errorf("%s is a link or a special file. Put the file itself there", info.Name())
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("%s is larger than %d KB, the limit for a lab's file", info.Name(), maxFileSize>>10)
	}
	return os.ReadFile(path)
}

// resolve finds what each name means. Errors are left to the compiler, which sees one part at a time.
func (w *work) resolve(importer types.Importer) {
	var files []*ast.File
	// If a name is declared twice the first counts, so a stray copy of a part's file comes last.
	for _, ofPart := range []bool{true, false} {
		for _, name := range slices.Sorted(maps.Keys(w.sources)) {
			if s := w.sources[name]; s.syntax.Name.Name == w.lab.Name && w.isPartFile(name) == ofPart {
				files = append(files, s.syntax)
			}
		}
	}
	w.info = types.Info{Uses: map[*ast.Ident]types.Object{}, Defs: map[*ast.Ident]types.Object{}}
	config := types.Config{Importer: importer, Error: func(error) {}}
	config.Check(w.lab.module(), w.positions, files, &w.info)
}

func (w *work) isPartFile(name string) bool {
	return slices.ContainsFunc(w.lab.Parts, func(p Part) bool { return p.File == name })
}

// filesFor returns a part's file, and those that declare what it uses. Only these can cost it its points.
func (w *work) filesFor(p Part) []string {
	needed := []string{p.File}
	add := func(object types.Object) {
		if name := w.fileOf(object); name != "" && !slices.Contains(needed, name) {
			needed = append(needed, name)
		}
	}
	for i := 0; i < len(needed); i++ {
		for node := range ast.Preorder(w.sources[needed[i]].syntax) {
			id, ok := node.(*ast.Ident)
			if !ok {
				continue
			}
			add(w.info.Uses[id])
			// The tests call a type's methods too, wherever those are.
			if declared, ok := w.info.Defs[id].(*types.TypeName); ok {
				if named, ok := declared.Type().(*types.Named); ok {
					for method := range named.Methods() {
						if !w.isPartFile(w.fileOf(method)) {
							add(method)
						}
					}
				}
			}
		}
	}
	return needed
}

// fileOf returns the student's file that declares something, or "".
func (w *work) fileOf(object types.Object) string {
	if object == nil || object.Pkg() == nil || object.Pkg().Path() != w.lab.module() {
		return ""
	}
	return w.positions.File(object.Pos()).Name()
}
