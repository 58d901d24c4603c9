package program

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Param is a key=value parameter: one of some choices, a number in a range,
// or else any text.
type Param struct {
	Name, About string
	Default     string
	Choices     []string
	Min, Max    int // It is a number if Max is above 0.
}

// Choice describes a parameter whose values are given as "a|b|c". The first is the default.
func Choice(name, choices, about string) Param {
	values := strings.Split(choices, "|")
	return Param{Name: name, About: about, Default: values[0], Choices: values}
}

// Number describes a parameter that is a whole number from low to high.
func Number(name string, byDefault, low, high int, about string) Param {
	return Param{Name: name, About: about, Default: strconv.Itoa(byDefault), Min: low, Max: high}
}

// Text describes a parameter that the program parses for itself.
func Text(name, byDefault, about string) Param {
	return Param{Name: name, About: about, Default: byDefault}
}

// Usage returns the parameter with its values, as in "lock=none|spin" or "n=2..9".
func (p Param) Usage() string {
	switch {
	case p.Choices != nil:
		return p.Name + "=" + strings.Join(p.Choices, "|")
	case p.Max > 0:
		return fmt.Sprintf("%s=%d..%d", p.Name, p.Min, p.Max)
	}
	return p.Name + "=…"
}

func (p Param) check(value string) error {
	if p.Choices != nil && !slices.Contains(p.Choices, value) {
		return fmt.Errorf("%s cannot be %q.%s Write %s", p.Name, value, Suggest(value, p.Choices), p.Usage())
	}
	if p.Max > 0 {
		if n, err := strconv.Atoi(value); err != nil || n < p.Min || n > p.Max {
			return fmt.Errorf("%s must be a whole number from %d to %d, not %q", p.Name, p.Min, p.Max, value)
		}
	}
	return nil
}
