package program

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Args are the checked parameters of one run. Asking for one that the program
// does not describe is a bug in the program, and panics.
type Args struct {
	program *Program
	words   []string
}

// Parse checks words of the form key=value against the program's parameters.
func (p *Program) Parse(words []string) (Args, error) {
	for i, word := range words {
		name, value, paired := strings.Cut(word, "=")
		param := p.param(name)
		switch {
		case len(p.Params) == 0:
			return Args{}, fmt.Errorf("%s takes no parameters, so leave out %q", p.Name, word)
		case !paired:
			return Args{}, fmt.Errorf("%q is not of the form key=value. %s takes %s", word, p.Name, p.usage())
		case param == nil:
			return Args{}, fmt.Errorf("%s has no parameter %q.%s It takes %s", p.Name, name, Suggest(name, p.paramNames()), p.usage())
		case Args{p, words[:i]}.Given(name):
			return Args{}, fmt.Errorf("%s is given twice. Keep one", name)
		}
		if err := param.check(value); err != nil {
			return Args{}, err
		}
	}
	return Args{p, words}, nil
}

func (p *Program) param(name string) *Param {
	if i := slices.IndexFunc(p.Params, func(q Param) bool { return q.Name == name }); i >= 0 {
		return &p.Params[i]
	}
	return nil
}

func (p *Program) paramNames() (names []string) {
	for _, param := range p.Params {
		names = append(names, param.Name)
	}
	return names
}

func (p *Program) usage() string {
	var all []string
	for _, param := range p.Params {
		all = append(all, param.Usage())
	}
	return strings.Join(all, " ")
}

func (a Args) lookUp(name string) (value string, given bool) {
	param := a.program.param(name)
	if param == nil {
		panic(a.program.Name + " does not describe its parameter " + name)
	}
	for _, word := range a.words {
		if key, value, _ := strings.Cut(word, "="); key == name {
			return value, true
		}
	}
	return param.Default, false
}

// String returns the value of a choice or a text.
func (a Args) String(name string) string {
	value, _ := a.lookUp(name)
	return value
}

// Int returns the value of a number.
func (a Args) Int(name string) int {
	n, err := strconv.Atoi(a.String(name))
	if err != nil {
		panic(a.program.Name + " does not describe " + name + " as a number")
	}
	return n
}

// Given reports whether the user chose the value, and did not leave it to the default.
func (a Args) Given(name string) bool {
	_, given := a.lookUp(name)
	return given
}
