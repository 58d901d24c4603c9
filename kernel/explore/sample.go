//go:build interlock

package explore

import (
	"interlock/kernel/explore/graph"
	"interlock/kernel/explore/machine"
	"slices"
)

// Breadth first never reaches the end of a long program, so between its states
// we also follow random schedules, without storing them. Everything is counted
// in steps, not in time, so the same seed gives the same answer.
const (
	firstSample = 32_000 // The search pauses here, and then each time it has grown fourfold.
	longestWalk = 1 << 20
)

// shortening returns how many more steps to search, for a shorter way to what a sample has found.
func (s *search) shortening() int {
	const withinReach = 1000
	if slices.ContainsFunc(s.sampled, func(f *finding) bool { return f.reason <= stall && len(f.moves) < withinReach }) {
		return 200_000
	}
	return 0
}

// prime takes a few short walks, so that the first pass starts with most of what there is to learn.
func (s *search) prime() {
	for range 4 {
		s.learn()
		s.walk(200)
		s.walk(200)
	}
}

// learn is Learn. What was found before the machine changed may not hold after.
func (s *search) learn() {
	before := s.Habits
	if s.Learn(); s.Habits != before {
		s.sampled = nil
	}
}

// sample walks for about so many steps. Only the last one may learn, as that voids the graph's edges.
func (s *search) sample(steps int, last bool) {
	for end := s.steps + steps; s.steps < end && !s.outOfTime(); {
		if last && len(s.found) == 0 {
			s.learn()
		}
		s.walk(min(steps, longestWalk))
		if hasFatal(s.sampled) && !s.all {
			return
		}
	}
}

// walk follows one random schedule. Bugs tend to need few switches, in the right
// places, so a walk stays with one thread for a while, and may leave one behind.
func (s *search) walk(length int) {
	patience, laggard := uint64(1)<<(s.draw(6)*2), uint8(s.draw(8))
	script, current, afterlife := s.walked[:0], machine.Move{}, 200
	keep := func(f *finding) {
		if isNews(s.sampled, f) && !s.HasNewHabits() {
			f.moves, f.loop = slices.Clone(script), -1
			s.sampled = append(s.sampled, f)
		}
	}
	if s.obstacle == hang {
		return
	}
	s.samples++
	s.Rewind()
	for waited := false; len(script) < length && !(len(script)%256 == 255 && s.outOfTime()); {
		moves, crowded := s.Moves(s.moves[:0])
		if crowded {
			s.reachLimit(machine.TooManyThreads)
		}
		if s.moves = moves; len(moves) == 0 {
			if !crowded {
				keep(&finding{reason: stall})
			}
			break
		}
		stay := slices.IndexFunc(moves, func(v machine.Move) bool { return v.Actor == current.Actor && v.Choice == 0 })
		if stay < 0 || moves[0].Actor == moves[len(moves)-1].Actor || s.draw(patience) == 0 || waited && s.draw(16) == 0 {
			for tries := 0; tries < 4 && (tries == 0 || current.Actor == laggard); tries++ {
				current = moves[s.draw(uint64(len(moves)))]
			}
		} else {
			current = moves[stay]
		}
		if s.Next(current.Slot()).Op == machine.End && afterlife > 0 { // Let the others show what becomes of them.
			current, afterlife = moves[s.draw(uint64(len(moves)))], afterlife-1
			if s.Next(current.Slot()).Op == machine.End && len(moves) > 1 {
				continue
			}
		}
		s.steps++
		result := s.Step(current)
		current.Hidden, waited = result.Hidden, result.Marks&graph.Effect == 0
		script = append(script, current)
		if result.Ending == machine.Fails {
			keep(s.failure())
		} else if result.Ending > machine.Fails {
			s.reachLimit(result.Ending)
		}
		if result.Ending != machine.Continues {
			break
		}
		s.inspect(s.sampled, keep)
	}
	s.walked = script
	s.Rewind()
	s.showProgress()
}

// draw returns a number below n.
func (s *search) draw(n uint64) uint64 {
	s.random = s.random*6364136223846793005 + 1442695040888963407
	return s.random >> 33 % n
}
