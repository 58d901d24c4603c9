//go:build interlock

package testing

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// filters are the alternatives of --run that fit the top-level test. Each has a pattern for every level of subtests.
var filters [][]*regexp.Regexp

// addFilter reads one from the command line, where line ends part the levels.
func addFilter(levels string) error {
	var filter []*regexp.Regexp
	for level := range strings.SplitSeq(levels, "\n") {
		pattern, err := regexp.Compile(plainName(level))
		if err != nil {
			return err
		}
		filter = append(filter, pattern)
	}
	filters = append(filters, filter)
	return nil
}

// isSelected reports whether the subtest with this whole name is to run.
func isSelected(name string) bool {
	for _, filter := range filters {
		if fits(strings.Split(name, "/")[1:], filter) {
			return true
		}
	}
	return filters == nil
}

func fits(levels []string, filter []*regexp.Regexp) bool {
	for i := range min(len(levels), len(filter)) {
		if !filter[i].MatchString(levels[i]) {
			return false
		}
	}
	return true
}

// nameOfSubtest returns a whole name, with a number if it is empty or has been used.
func (c *common) nameOfSubtest(given string) string {
	name := plainName(given)
	unique := name
	for uses := c.countUse(name); uses > 0 || unique == ""; uses = c.countUse(name) {
		unique = fmt.Sprintf("%s#%02d", name, uses)
		if c.countUse(unique) == 0 { // A subtest may have been given that very name.
			break
		}
	}
	return c.name + "/" + unique
}

// countUse returns how many subtests have asked for a name before.
func (c *common) countUse(name string) (uses int) {
	c.guard.Lock()
	if c.names == nil {
		c.names = map[string]int{}
	}
	uses = c.names[name]
	c.names[name]++
	c.guard.Unlock()
	return uses
}

// plainName puts underscores for spaces, and escapes what cannot be printed.
func plainName(name string) (plain string) {
	for _, letter := range name {
		switch quoted := strconv.QuoteRune(letter); {
		case unicode.IsSpace(letter):
			plain += "_"
		case strconv.IsPrint(letter):
			plain += string(letter)
		default:
			plain += quoted[1 : len(quoted)-1]
		}
	}
	return plain
}
