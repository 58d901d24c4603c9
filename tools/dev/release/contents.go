package main

import (
	"io/fs"
	"os"
	"path"
	"strings"

	"interlock/tools/lab"
)

// sourceDir is where the command looks for the kernel, which it compiles with each program.
// It gets the whole project, since `interlock lab handout` passes that on.
const sourceDir = "share/interlock"

// solutions stay in the checkout, since students may use an installation.
const solutions = "user/labs/solutions"

// completions are the places in which each shell looks.
var completions = []struct{ shell, name string }{
	{"bash", "share/bash-completion/completions/interlock"},
	{"zsh", "share/zsh/site-functions/_interlock"},
	{"fish", "share/fish/vendor_completions.d/interlock.fish"},
}

// A file is a part of an installation, named from its prefix.
type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// contents returns the whole installation, with the given build of the command.
func contents(binary string) ([]file, error) {
	data, err := os.ReadFile(binary)
	if err != nil {
		return nil, err
	}
	files := []file{{command, 0o755, data}}
	for _, c := range completions {
		script, err := ask("completion", c.shell)
		if err != nil {
			return nil, err
		}
		files = append(files, file{c.name, 0o644, []byte(script)})
	}
	for _, top := range lab.ProjectEntries {
		if !exists(top) {
			continue
		}
		err := fs.WalkDir(os.DirFS("."), top, func(name string, entry fs.DirEntry, err error) error {
			if name == solutions {
				return fs.SkipDir
			}
			if err != nil || !entry.Type().IsRegular() || name != top && strings.HasPrefix(entry.Name(), ".") {
				return err
			}
			mode := fs.FileMode(0o644)
			if info, err := entry.Info(); err == nil && info.Mode()&0o100 != 0 {
				mode = 0o755
			}
			data, err := os.ReadFile(name)
			files = append(files, file{path.Join(sourceDir, name), mode, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}
