package main

import (
	"fmt"
	"slices"
	"time"

	"interlock/tools/ktap"
	"interlock/tools/launch"
)

// tortureTurn is the longest that one machine is tortured before the next has its turn.
const tortureTurn = 30 * time.Second

// tortureMachines lists machines that share a length of torture, each with a seed of its own.
// A flag that was given holds for all of them.
func tortureMachines(o launch.Options, length time.Duration, given func(flag string) bool) []launch.Options {
	counts := []int{2, 1, 4, 32, 3, 8, 16} // As many as is coprime to the number of models.
	turns := max(len(counts), int(length/tortureTurn))
	if given("cpus") {
		counts, turns = []int{o.CPUs}, max(1, int(length/tortureTurn))
	}
	o.Settings = append(slices.Clip(o.Settings), fmt.Sprint("torture=", max(1, length.Milliseconds()/int64(turns))))
	o.Clock = launch.RealTime
	var machines []launch.Options
	for turn := range turns {
		o.CPUs = counts[turn%len(counts)]
		if !given("preempt") {
			o.Preempt = launch.PreemptionModels[(turn+2)%len(launch.PreemptionModels)]
		}
		machines = append(machines, o)
		o.Seed++
	}
	return machines
}

// tortureOperations adds up the operations that the torture tests of a run have logged.
func tortureOperations(r ktap.Report) (total int64) {
	for _, test := range r.Tests {
		for _, line := range test.Log {
			var n int64
			if _, err := fmt.Sscanf(line, "%d operations", &n); err == nil {
				total += n
			}
		}
	}
	return total
}
