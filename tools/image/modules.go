package image

import (
	"fmt"
	"go/version"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// looseModule is the name that we give the module of a program that has none.
const looseModule = "program"

// A moduleFile is the go.mod around a folder, or the one that we imagine there.
type moduleFile struct {
	dir, path string
	language  string // As in "1.21", or empty if it names none.
	isReal    bool
}

// findModule returns the module around dir. Interlock's own does not count, since its packages
// are there anyway, and neither does one that has a standard package's name.
func (b *Builder) findModule(dir string) moduleFile {
	file := findUpwards(dir, "go.mod")
	text, _ := os.ReadFile(file)
	m := moduleFile{dir: filepath.Dir(file), path: modfile.ModulePath(withoutBOM(text)), isReal: true}
	if m.path == "interlock" || module.CheckImportPath(m.path) != nil || b.isStandard(m.path) {
		return moduleFile{dir: dir, path: looseModule}
	}
	if parsed, err := modfile.ParseLax(file, withoutBOM(text), nil); err == nil && parsed.Go != nil {
		m.language = parsed.Go.Version
	}
	return m
}

// findUpwards returns the path of the nearest file of some name, in dir or above, or "".
func findUpwards(dir, name string) string {
	for ; ; dir = filepath.Dir(dir) {
		if file := filepath.Join(dir, name); exists(file) && !isDir(file) {
			return file
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// alone returns the query with a go.mod that says only the module's name and its language, and with no workspace.
func (b *Builder) alone(q listQuery, m moduleFile) listQuery {
	overlay := map[string][]byte{filepath.Join(m.dir, "go.mod"): goModText(m.path, b.language(m.language))}
	maps.Copy(overlay, q.overlay)
	q.overlay, q.env, q.args = overlay, []string{"GOWORK=off"}, append([]string{"-mod=readonly"}, q.args...)
	return q
}

func goModText(modulePath, language string) []byte {
	return fmt.Appendf(nil, "module %s\n\ngo %s\n", modulePath, language)
}

// language returns the version of Go in which to compile a module that states one. It is at most the toolchain's, as it is for "".
func (b *Builder) language(stated string) string {
	language := version.Lang("go" + stated)
	if language == "" || version.Compare(language, b.release.series) > 0 {
		language = b.release.series
	}
	return strings.TrimPrefix(language, "go")
}

// findWorkspace returns the go.work that the go command would use in dir, or "".
func findWorkspace(dir string) string {
	switch setting := os.Getenv("GOWORK"); setting {
	case "off":
		return ""
	case "", "auto":
		return findUpwards(dir, "go.work")
	default:
		return setting
	}
}

// workspaceCopy returns the value of GOWORK for dir. The go command adds missing checksums to the go.work.sum
// beside that file, so it gets a copy in scratch. It needs none if the workspace has a vendor folder.
func workspaceCopy(dir, scratch string) (string, error) {
	file := findWorkspace(dir)
	if file == "" {
		return "off", nil
	}
	text, _ := os.ReadFile(file)
	home := filepath.Dir(file)
	work, err := modfile.ParseWork(file, text, nil)
	if err != nil || len(work.Use) == 0 || isDir(filepath.Join(home, "vendor")) {
		return file, nil // If it is faulty, the go command will say how.
	}
	absolute := func(line *modfile.Line, folder string) {
		if !filepath.IsAbs(folder) {
			line.Token[len(line.Token)-1] = modfile.AutoQuote(filepath.Join(home, folder))
		}
	}
	for _, use := range work.Use {
		absolute(use.Syntax, use.Path)
	}
	for _, replace := range work.Replace {
		if replace.New.Version == "" {
			absolute(replace.Syntax, replace.New.Path)
		}
	}
	sums, _ := os.ReadFile(file + ".sum")
	file = filepath.Join(scratch, "go.work")
	if err := writeText(file+".sum", string(sums)); err != nil {
		return "", err
	}
	return file, writeText(file, string(modfile.Format(work.Syntax)))
}
