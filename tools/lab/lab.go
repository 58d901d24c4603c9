// Package lab hands out the labs of user/labs, and grades them with the explorer.
//
// A grade goes through work.go (read the student's folder), rules.go (what a part
// may use), grade.go (build each part beside pristine tests) and trial.go (explore one test).
package lab

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"interlock/tools/explore"
	"interlock/tools/report"
)

const (
	labsFolder      = "user/labs"
	manifestName    = "lab.json"
	manifestVersion = 1
	testsFolder     = "tests"
)

// A Lab is one assignment, as its lab.json describes it.
type Lab struct {
	Version int      `json:"version"`
	Number  int      `json:"number"` // Its place in the term.
	Summary string   `json:"summary"`
	Uses    []string `json:"uses"` // What every part may use.
	Parts   []Part   `json:"parts"`

	Name string `json:"name"` // That of its folder, and of its package.
	dir  string
}

// A Part is a task that earns all its points or none.
type Part struct {
	Name   string   `json:"name"` // Its tests are in tests/test_NAME.go.
	File   string   `json:"file"` // Where the student writes it.
	Points int      `json:"points"`
	After  string   `json:"after"` // An earlier part, without which this one earns nothing.
	Uses   []string `json:"uses"`  // What it may use of the kernel, as "sync.SpinLock" or "sched.Thread.Priority".
	Tests  []Test   `json:"tests"`
}

// A Test is a scenario, and the machine on which it is explored.
type Test struct {
	Name      string           `json:"name"`
	Checks    string           `json:"checks"` // The requirement, in a sentence.
	CPUs      int              `json:"cpus"`   // 0 is one for each thread.
	Memory    string           `json:"memory"`
	Tolerates []report.Verdict `json:"tolerates"`
}

func (t Test) model() explore.Model {
	return explore.Model{CPUs: t.CPUs, Memory: cmp.Or(t.Memory, "sc")}
}

// Points returns the lab's full marks.
func (l *Lab) Points() (points int) {
	for _, p := range l.Parts {
		points += p.Points
	}
	return points
}

// module is the name of a working folder's module, and the import path of the student's package.
func (l *Lab) module() string { return "lab/" + l.Name }

// All returns the labs in a source tree, in the order of the term.
func All(root string) ([]*Lab, error) {
	manifests, _ := fs.Glob(os.DirFS(root), labsFolder+"/*/"+manifestName)
	var labs []*Lab
	for _, manifest := range manifests {
		l, err := load(filepath.Join(root, filepath.Dir(manifest)))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", filepath.Join(root, manifest), err)
		}
		labs = append(labs, l)
	}
	if len(labs) == 0 {
		return nil, fmt.Errorf("there are no labs in %s. Install Interlock again", filepath.Join(root, labsFolder))
	}
	slices.SortStableFunc(labs, func(a, b *Lab) int { return a.Number - b.Number })
	return labs, nil
}

// Find returns the lab that has a name.
func Find(labs []*Lab, name string) (*Lab, error) {
	var names []string
	for _, l := range labs {
		if l.Name == name {
			return l, nil
		}
		names = append(names, l.Name)
	}
	return nil, fmt.Errorf("there is no lab %q. The labs are %s", name, strings.Join(names, ", "))
}

func load(dir string) (*Lab, error) {
	text, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return nil, err
	}
	l := &Lab{dir: dir}
	decoder := json.NewDecoder(bytes.NewReader(withoutBOM(text)))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(l); err != nil {
		return nil, err
	}
	l.Name = filepath.Base(dir)
	for i, p := range l.Parts {
		l.Parts[i].Uses = slices.Concat(l.Uses, p.Uses)
	}
	return l, l.check()
}

func (l *Lab) check() error {
	if l.Version != manifestVersion {
		return fmt.Errorf(`"version" must be %d, not %d`, manifestVersion, l.Version)
	}
	if len(l.Parts) == 0 {
		return errors.New(`"parts" is empty`)
	}
	for i, p := range l.Parts {
		switch {
		case p.Points < 1 || len(p.Tests) == 0:
			return fmt.Errorf(`part %q needs "points" and "tests"`, p.Name)
		case l.partIndex(p.Name) != i:
			return fmt.Errorf("two parts are called %q", p.Name)
		case p.After != "" && uint(l.partIndex(p.After)) >= uint(i):
			return fmt.Errorf(`part %q comes "after" %q, which is not an earlier part`, p.Name, p.After)
		}
		for _, file := range []string{p.File, p.testFile()} {
			if info, err := os.Stat(filepath.Join(l.dir, file)); err != nil || info.IsDir() {
				return fmt.Errorf("part %q needs the file %q", p.Name, file)
			}
		}
	}
	return nil
}

func (l *Lab) partIndex(name string) int {
	return slices.IndexFunc(l.Parts, func(p Part) bool { return p.Name == name })
}

func (p Part) testFile() string { return testsFolder + "/test_" + p.Name + ".go" }

// read returns one of the lab's own files, as it stands in a working folder.
func (l *Lab) read(name string) ([]byte, error) {
	text, err := os.ReadFile(filepath.Join(l.dir, name))
	return bytes.ReplaceAll(text, []byte(`"interlock/`+labsFolder+"/"+l.Name+`"`), []byte(`"`+l.module()+`"`)), err
}

func withoutBOM(text []byte) []byte { return bytes.TrimPrefix(text, []byte("\ufeff")) }
