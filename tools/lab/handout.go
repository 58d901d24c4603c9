package lab

import (
	"archive/zip"
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"

	"interlock/tools/image"
)

// AutograderName is that of the zip file for Gradescope.
const AutograderName = "autograder.zip"

const solutionsFolder = labsFolder + "/solutions"

// ProjectEntries lists the project's top entries. Whatever else lies in a checkout may be private.
var ProjectEntries = []string{
	".ci", ".gitignore", "LICENSE", "Makefile", "README.md", "go.mod", "go.sum", "linker.ld",
	"arch", "boot", "docs", "kernel", "qemu", "sched", "sync", "tools", "user",
}

var (
	//go:embed autograder/setup.sh
	setupScript []byte
	//go:embed autograder/run_autograder
	runScript []byte
)

const settingsScript = `# LAB is the lab that is graded. If it is empty, that is whichever one is submitted.
LAB=%s
GO_VERSION=%s
export PATH="$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/go/bin:$PATH" HOME="${HOME:-/root}"
unset INTERLOCK_ROOT
`

// A shipped file is one that keeps its permission to be run.
type shipped struct {
	file
	mode fs.FileMode
}

// Handout writes the students' copy of the project to a new folder, with an autograder for one lab or, if that is "", for any.
func Handout(b *image.Builder, dir, only string) error {
	if entries, err := os.ReadDir(dir); err != nil && !errors.Is(err, fs.ErrNotExist) || len(entries) > 0 {
		return fmt.Errorf("%s already exists, and is left alone. Name a new or empty folder", dir)
	}
	files, err := studentFiles(b.Root)
	if err != nil {
		return err
	}
	goVersion, _, _ := strings.Cut(b.GoVersion, " ")
	autograder, err := pack(files, fmt.Appendf(nil, settingsScript, shellquote.Join(only), shellquote.Join(goVersion)))
	if err != nil {
		return err
	}
	for _, f := range append(files, shipped{file{AutograderName, autograder}, 0o644}) {
		if err := create(filepath.Join(dir, f.name), f.text, f.mode); err != nil {
			return err
		}
	}
	return nil
}

func studentFiles(root string) (files []shipped, err error) {
	tree := os.DirFS(root)
	for _, needed := range []string{"Makefile", "tools"} {
		if _, err := fs.Stat(tree, needed); err != nil {
			return nil, fmt.Errorf("%s has no %s, so it cannot be handed out. Set INTERLOCK_ROOT to a full copy of the project", root, needed)
		}
	}
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if isPrivate(name, entry) && entry.IsDir() {
			return fs.SkipDir
		} else if isPrivate(name, entry) || !entry.Type().IsRegular() {
			return nil
		}
		f := shipped{file{name: name}, 0o644}
		if info, err := entry.Info(); err == nil && info.Mode()&0o100 != 0 {
			f.mode = 0o755
		}
		f.text, err = fs.ReadFile(tree, name)
		files = append(files, f)
		return err
	})
	return files, err
}

func isPrivate(name string, entry fs.DirEntry) bool {
	if !strings.Contains(name, "/") {
		return !slices.Contains(ProjectEntries, name)
	}
	return name == solutionsFolder || strings.HasPrefix(entry.Name(), ".") || strings.HasSuffix(name, "~")
}

// pack returns the autograder: its scripts at the top, as Gradescope wants them, and the project below.
func pack(project []shipped, settings []byte) ([]byte, error) {
	files := []shipped{{file{"setup.sh", setupScript}, 0o755}, {file{"run_autograder", runScript}, 0o755}, {file{"settings.sh", settings}, 0o644}}
	for _, f := range project {
		f.name = "interlock/" + f.name
		files = append(files, f)
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: time.Now()}
		header.SetMode(f.mode)
		w, err := archive.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := w.Write(f.text); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return packed.Bytes(), err
}
