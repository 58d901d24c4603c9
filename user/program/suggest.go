package program

import (
	"fmt"
	"strings"
)

// Suggest returns ` Did you mean "name"?` if word looks like a slip for one of
// the names, and otherwise nothing.
func Suggest(word string, names []string) string {
	word = strings.ToLower(word)
	best, least := "", min(3, len(word)/2+1)
	for _, name := range names {
		if d := distance(word, name); d < least {
			best, least = name, d
		} else if best == "" && len(word) > 3 && strings.Contains(name, word) {
			best = name
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" Did you mean %q?", best)
}

// distance counts the bytes to insert, delete or replace to turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1) // row[j] is the distance from a[:i] to b[:j].
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		replace := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				replace++
			}
			replace, row[j+1] = row[j+1], min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
