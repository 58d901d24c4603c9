// Package chance turns random numbers into choices, so that the explorer tries them.
// The files in ../wrappers call it in place of math/rand's generators, and only if seam.Steered.
// tools/image marks the program with calls of it, where a choice would make no difference.
package chance

import (
	"interlock/arch/seam"
	"interlock/kernel/explore/assume"
	"interlock/kernel/explore/hook"
	"math"
)

const (
	narrowRange = 16 // Every value of such a range is tried,
	samples     = 7  // and so many of a wider one.
)

// Upto chooses a number from 0 to most.
func Upto(most uint64) uint64 {
	if drawsForSleep() {
		return min(1, most)
	}
	value := pick(most)
	hook.Tell(hook.Choice{Words: "rand gives $unsigned", Number: value})
	return value
}

func pick(most uint64) uint64 {
	if most < narrowRange {
		return uint64(seam.Choose(int(most) + 1))
	}
	assumeSamples()
	i := uint64(seam.Choose(samples))
	if i == samples-1 {
		return most
	}
	return i * stride(most)
}

func assumeSamples() {
	assume.That("It draws a random number from a range of more than 16. Only the ends and a few values between them were tried.")
}

// stride returns the distance between samples. It spreads them over the range, and it is 1
// more than a multiple of the small numbers, so that x%2, x%3 and so on take every value.
func stride(most uint64) uint64 {
	even := most / (samples - 1)
	for _, multiple := range [...]uint64{60, 12, 6, 2} {
		if even > multiple {
			return (even-1)/multiple*multiple + 1
		}
	}
	return 1
}

// Fraction chooses a number in [0, 1) that has so many binary digits.
func Fraction(digits int) float64 {
	if drawsForSleep() {
		return briefSleep
	}
	return tellReal(float64(pick(1<<digits-1)) / float64(uint64(1)<<digits))
}

// Normal chooses a value of the standard normal distribution.
func Normal() float64 { return oneOf(0, -8, -2, -0.5, 0.5, 2, 8) }

// Exponential chooses a value of the exponential distribution whose mean is 1.
func Exponential() float64 { return oneOf(0x1p-53, 0.25, 0.5, 1, 2, 4, 32) }

func oneOf(values ...float64) float64 {
	if drawsForSleep() {
		return briefSleep
	}
	assumeSamples()
	return tellReal(values[seam.Choose(len(values))])
}

func tellReal(value float64) float64 {
	hook.Tell(hook.Choice{Words: "rand gives $real", Number: math.Float64bits(value)})
	return value
}

// LongestShuffle is the most items of which every order is tried.
const LongestShuffle = 6

// Shuffle chooses among four orders of more items than that.
func Shuffle(n int, swap func(i, j int)) {
	assume.That("It shuffles more than 6 items. Only 4 of their orders were tried.")
	reverse := func(first, last int) {
		for ; first < last; first, last = first+1, last-1 {
			swap(first, last)
		}
	}
	if seam.Choose(2) == 1 {
		hook.Tell(hook.Choice{Words: "rand reverses the items"})
		reverse(0, n-1)
	}
	if seam.Choose(2) == 1 {
		hook.Tell(hook.Choice{Words: "rand reverses each half of the items"})
		reverse(0, n/2-1)
		reverse(n/2, n-1)
	}
}
