// Package program describes a program of the catalogue: its name, its lesson
// and its parameters. `interlock list`, `show` and `tour`, the shell and
// docs/programs.md are all made from these descriptions.
package program

import (
	"fmt"
	"reflect"
	"runtime"
)

// A Program is one entry of the catalogue.
type Program struct {
	Name    string
	Summary string // One line, for the list.
	About   string // One paragraph: what it teaches. Line breaks do not count.
	Params  []Param

	// Tour gives the arguments of each of its runs in `interlock tour`, which may
	// include flags for the machine, as in "lock=none --cpus=1".
	Tour []string

	// Main keeps its state in locals and waits for its threads, so that the shell
	// can run it again.
	Main func(Args)
}

// File returns the import path and name of the file that holds Main.
func (p *Program) File() string {
	entry := reflect.ValueOf(p.Main).Pointer()
	file, _ := runtime.FuncForPC(entry).FileLine(entry)
	return file
}

// A Group is a section of the catalogue.
type Group struct {
	Title    string
	Programs []*Program
}

// Find returns the program that has a name.
func Find(groups []Group, name string) (*Program, error) {
	var names []string
	for _, g := range groups {
		for _, p := range g.Programs {
			if p.Name == name {
				return p, nil
			}
			names = append(names, p.Name)
		}
	}
	return nil, fmt.Errorf("there is no program %q.%s `list` shows them all", name, Suggest(name, names))
}
