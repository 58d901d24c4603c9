package program

import "interlock/user/check"

const storyLines = 12

// A Story keeps narration from inside a loop to its first dozen lines:
//
//	if story.More() {
//		check.Logf(…)
//	}
//
// Threads may share one. The zero value is ready to use.
type Story struct{ lines int }

// More reports whether there is room for another line. Under the explorer there is none.
//
//go:noinline so that the checkers do not take its accesses for the program's.
func (s *Story) More() bool {
	if check.Exploring() || s.lines > storyLines { // No lock: a story that is over stays so.
		return false
	}
	var line int
	check.Atomically(func() { s.lines++; line = s.lines })
	if line == storyLines+1 {
		check.Logf("…")
	}
	return line <= storyLines
}
