package launch

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"interlock/tools/image"
)

// NamesTests reports whether a command line's target stands for tests, and not for a program.
func NamesTests(ctx context.Context, b *image.Builder, name string, v image.Variant) (bool, error) {
	isPath, err := namesPath(ctx, b, name)
	return isPath && image.HoldsTests(name, v), err
}

// TestTarget returns the target that runs one of the tests in an image, with more arguments.
func TestTarget(img *image.Image, test image.Test, args []string) *Target {
	test, _ = img.Program.Test(test.Name) // If a file was built alone, its symbols have other names.
	start := []string{filepath.Base(img.Program.Path) + ".test", "-interlock.test=" + test.Name}
	return &Target{Image: img, Args: append(start, args...), Test: test}
}

// TestArgs returns the arguments that TestTarget was given.
func (t *Target) TestArgs() []string { return t.Args[2:] }

// A Filter chooses tests, as the -run flag of go test does. It is a list of
// alternatives, each with a pattern for the test and then one for each level of subtests.
type Filter [][]*regexp.Regexp

// ParseFilter cuts a pattern at each | and / that is outside brackets.
func ParseFilter(pattern string) (Filter, error) {
	filter := Filter{nil}
	start, depth, inClass := 0, 0, false
	for i := 0; i <= len(pattern); i++ {
		switch rest := pattern[i:]; {
		case rest == "" || (rest[0] == '|' || rest[0] == '/') && depth == 0 && !inClass:
			level, err := regexp.Compile(pattern[start:i])
			if err != nil {
				return nil, fmt.Errorf("--run %s is no regular expression: %w", pattern, err)
			}
			last := len(filter) - 1
			filter[last], start = append(filter[last], level), i+1
			if strings.HasPrefix(rest, "|") {
				filter = append(filter, nil)
			}
		case rest[0] == '\\' && len(rest) > 1:
			i++
		case rest[0] == '[' || rest[0] == ']':
			inClass = rest[0] == '['
		case rest[0] == '(' && !inClass:
			depth++
		case rest[0] == ')' && !inClass:
			depth--
		}
	}
	return filter, nil
}

// Choose reports whether a top-level test is to run, and returns the patterns for its subtests.
// They are nil if all of those are to run.
func (f Filter) Choose(name string) (subtests [][]string, chosen bool) {
	for _, levels := range f {
		if !levels[0].MatchString(image.PlainName(name)) && levels[0].String() != "^"+name+"$" { // The second is what Only gives.
			continue
		}
		if len(levels) == 1 {
			return nil, true
		}
		var patterns []string
		for _, level := range levels[1:] {
			patterns = append(patterns, level.String())
		}
		subtests = append(subtests, patterns)
	}
	return subtests, subtests != nil
}

// Args returns the arguments that have a test run only the subtests that the filter chooses.
func (f Filter) Args(name string) (args []string) {
	subtests, _ := f.Choose(name)
	for _, patterns := range subtests {
		args = append(args, "-interlock.subtests="+strings.Join(patterns, "\n"))
	}
	return args
}

// Only returns a pattern that chooses one test, and the same subtests of it.
func (f Filter) Only(name string) string {
	subtests, _ := f.Choose(name)
	if subtests == nil {
		subtests = [][]string{nil}
	}
	var alternatives []string
	for _, patterns := range subtests {
		alternatives = append(alternatives, strings.Join(slices.Insert(patterns, 0, "^"+name+"$"), "/"))
	}
	return strings.Join(alternatives, "|")
}
