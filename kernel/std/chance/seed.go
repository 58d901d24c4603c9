package chance

import "interlock/arch/seam"

// A generator that is seeded from the clock can give any numbers, so each becomes a choice.
// Where the seed is computed on the spot, tools/image/seeds.go spares the explorer the reading:
//
//	rand.NewSource(time.Now().UnixNano())
//	rand.NewSource(chance.ClockSeed(chance.SeedClock(time.Now)().UnixNano()))

// firstDay is the start of the day on which every run begins, in Unix seconds.
const firstDay = 1_767_225_600

// IsClockSeed reports whether the explorer is in charge, and a seed is a time on that day, in any of the usual units.
func IsClockSeed(seed uint64) bool {
	const day = 24 * 60 * 60
	for _, perSecond := range [...]uint64{1, 1e3, 1e6, 1e9} {
		if seed/perSecond-firstDay < day {
			return seam.Steered()
		}
	}
	return false
}

// ClockSeed returns a seed that was computed from the clock or, under the explorer, one that IsClockSeed knows.
func ClockSeed[Seed ~int64 | ~uint64](seed Seed) Seed {
	if steered() {
		return firstDay
	}
	return seed
}

// SeedClock returns now or, under the explorer, a function that leaves the clock alone.
func SeedClock[Time any](now func() Time) func() Time {
	if steered() {
		return func() (zero Time) { return zero }
	}
	return now
}

//go:noinline because generic functions are compiled with the program, whose accesses are watched.
func steered() bool { return seam.Steered() }
