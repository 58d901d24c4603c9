package check

import "interlock/arch/seam"

// Loop calls round the given number of times. Under the explorer it loops for
// ever instead, and the thread may also rest for good between any two rounds.
func Loop(rounds int, round func()) {
	for Exploring() {
		mark(seam.Remainder)
		round()
	}
	for range rounds {
		round()
	}
}

// Request says that the calling thread wants something from now on. The explorer
// reports starvation if, on a fair schedule, its Granted may never come.
func Request() { mark(seam.Request) }

// Granted says that the calling thread has what it requested.
func Granted() { mark(seam.Grant) }
