package seam

import "sync/atomic"

// Chooser, if set, makes every free choice. The explorer uses it to try them all.
var Chooser func(n int) int

// Steered reports whether the explorer is in charge.
func Steered() bool { return Watched && Chooser != nil }

// Choose picks one of n alternatives that are all allowed, such as the ready
// cases of a select.
func Choose(n int) int {
	switch {
	case n == 1:
		return 0
	case Steered():
		return Chooser(n)
	}
	return int(Random() % uint64(n))
}

var randomState atomic.Uint64

// Seed fixes the numbers that Random will give.
func Seed(seed uint64) { randomState.Store(seed) }

// Random returns the next of the run's pseudo-random numbers (SplitMix64).
func Random() uint64 {
	x := randomState.Add(0x9e3779b97f4a7c15)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
