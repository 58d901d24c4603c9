package lab

import (
	"os"
	"path"
	"path/filepath"

	"interlock/tools/explore"
	"interlock/tools/image"
	"interlock/tools/launch"
)

// replaysFolder, inside a working folder, is the grader's own. For each part that has failed it
// holds PART.replay, and in PART/ the program: our tests, and links to the student's files.
const replaysFolder = ".replays"

// saveReplay keeps a trial's schedule, and returns its path. It uses the cache if the student's folder cannot be written to.
func (g *Grader) saveReplay(w *work, p Part, program map[string][]byte, t trial) string {
	if t.schedule == nil {
		forgetReplay(w.dir, p)
		return ""
	}
	if w.linkProgram(p, program) == nil {
		home, _ := filepath.Abs(filepath.Join(w.dir, replaysFolder, p.Name))
		if loaded, err := g.builder.Load(filepath.Join(home, testsFolder), image.Watched); err == nil && t.save(home+".replay", loaded) == nil {
			return home + ".replay"
		}
	}
	if cached := filepath.Join(filepath.Dir(t.image.Program.Path), p.Name+".replay"); t.save(cached, t.image.Program) == nil {
		return cached
	}
	return ""
}

func (t trial) save(file string, program *image.Program) error {
	return explore.Save(file, []string{program.Path, t.Name}, &launch.Target{Image: &image.Image{Program: program}}, t.model(), *t.schedule)
}

// linkProgram writes a part's program. With links, a replay notices that the student has changed the code.
func (w *work) linkProgram(p Part, program map[string][]byte) error {
	os.Mkdir(filepath.Join(w.dir, replaysFolder), 0o777)
	replays, err := openReplays(w.dir)
	if err != nil {
		return err
	}
	defer replays.Close()
	if err := forget(replays, p); err != nil {
		return err
	}
	if err := replays.MkdirAll(path.Join(p.Name, testsFolder), 0o777); err != nil {
		return err
	}
	for name, text := range program {
		if w.sources[name] != nil {
			err = replays.Symlink("../../"+name, path.Join(p.Name, name))
		} else {
			err = replays.WriteFile(path.Join(p.Name, name), text, 0o666)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// openReplays opens the folder, unless a link has been put in its place.
func openReplays(dir string) (*os.Root, error) {
	dir = filepath.Join(dir, replaysFolder)
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() {
		return nil, os.ErrNotExist
	}
	return os.OpenRoot(dir)
}

func forget(replays *os.Root, p Part) error {
	if err := replays.RemoveAll(p.Name + ".replay"); err != nil {
		return err
	}
	return replays.RemoveAll(p.Name)
}

// forgetReplay removes what an earlier grade has left for a part.
func forgetReplay(dir string, p Part) {
	if replays, err := openReplays(dir); err == nil {
		forget(replays, p)
		replays.Close()
	}
}
