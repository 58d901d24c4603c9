//go:build interlock

package explore

import (
	"interlock/kernel/explore/graph"
	"interlock/kernel/explore/machine"
	"slices"
)

// A random schedule is full of steps and switches that its finding does not need. So we edit it,
// run what the edit gives, and keep that if it comes to the same finding and is easier to read.
// The result is short, though not always the shortest.

const (
	switchCost       = 2      // A switch of threads is as hard to read as so many steps.
	shorteningBudget = 20_000 // Steps, for all the edits of one schedule.
)

// A shortener improves the schedule of one finding.
type shortener struct {
	*search
	finding *finding
	cost    int            // Of the finding's moves.
	budget  int            // The steps that are left.
	plan    []machine.Move // Room for an edit.
}

// shorten replaces a sampled finding's moves with the best that it can find.
func (s *search) shorten(f *finding) {
	h := shortener{search: s, finding: f, cost: costOf(f.moves)}
	h.keepOnlyStart()
	h.budget = shorteningBudget
	for before := h.cost + 1; h.cost < before; {
		before = h.cost
		h.dropThreads()
		h.cutTurns()
		h.joinTurns()
		h.dropSteps()
	}
	s.Rewind()
}

func costOf(moves []machine.Move) int {
	cost := len(moves)
	for i := 1; i < len(moves); i++ {
		if moves[i].Actor != moves[i-1].Actor {
			cost += switchCost
		}
	}
	return cost
}

// keepOnlyStart keeps as little of the start as will do. That takes few runs, so it has no budget.
func (h *shortener) keepOnlyStart() {
	for kept := 0; kept < len(h.finding.moves); kept = 2*kept + 4 {
		if h.try(h.finding.moves[:kept]) {
			return
		}
	}
}

// dropThreads leaves out all the steps of one thread after another.
func (h *shortener) dropThreads() {
	for slot := machine.MaxThreads - 1; slot >= 0 && h.budget > 0; slot-- {
		h.plan = slices.DeleteFunc(append(h.plan[:0], h.finding.moves...), func(v machine.Move) bool { return v.Slot() == slot })
		if len(h.plan) < len(h.finding.moves) {
			h.try(h.plan)
		}
	}
}

// cutTurns ends each turn of a thread as early as will do.
func (h *shortener) cutTurns() {
	for start := 0; start < len(h.finding.moves); start = endOfTurn(h.finding.moves, start) {
		moves := h.finding.moves
		end := endOfTurn(moves, start)
		for kept := 0; start+kept < end && h.budget > 0; kept += 1 + kept/4 {
			if h.tryPieces(moves[:start+kept], moves[end:]) {
				break
			}
		}
	}
}

// joinTurns brings each turn of a thread together with its next, at the place of either.
func (h *shortener) joinTurns() {
	for start := 0; start < len(h.finding.moves) && h.budget > 0; {
		moves := h.finding.moves
		end := endOfTurn(moves, start)
		gap := slices.IndexFunc(moves[end:], func(v machine.Move) bool { return v.Actor == moves[start].Actor })
		if next := end + gap; gap < 0 || !h.tryExchange(end, next, endOfTurn(moves, next)) && !h.tryExchange(start, end, next) {
			start = end
		}
	}
}

// endOfTurn returns the index of the first move after start that is another's.
func endOfTurn(moves []machine.Move, start int) int {
	end := start
	for end < len(moves) && moves[end].Actor == moves[start].Actor {
		end++
	}
	return end
}

// tryExchange tries the moves from middle to end before those from start to middle.
func (h *shortener) tryExchange(start, middle, end int) bool {
	moves := h.finding.moves
	return h.tryPieces(moves[:start], moves[middle:end], moves[start:middle], moves[end:])
}

// dropSteps leaves out runs of steps, long ones first.
func (h *shortener) dropSteps() {
	for size := len(h.finding.moves) / 2; size > 0; size /= 2 {
		for start := 0; start+size <= len(h.finding.moves) && h.budget > 0; {
			if moves := h.finding.moves; !h.tryPieces(moves[:start], moves[start+size:]) {
				start += size
			}
		}
	}
}

func (h *shortener) tryPieces(pieces ...[]machine.Move) bool {
	h.plan = h.plan[:0]
	for _, piece := range pieces {
		h.plan = append(h.plan, piece...)
	}
	return h.try(h.plan)
}

// try runs a plan, and reports whether that has given the finding a better schedule. It skips the
// moves that cannot be made. After the last, each thread runs until it has to wait.
func (h *shortener) try(plan []machine.Move) bool {
	const patience = 8 // Steps without effect, after which a thread counts as spinning.
	if h.Stopping() || h.obstacle == hang || h.UsesNewFeatures() {
		return false
	}
	h.Rewind()
	h.walked = h.walked[:0]
	for move, cost, idle := (machine.Move{}), 0, 0; ; {
		last := move.Actor
		for len(plan) > 0 && !h.allows(plan[0]) {
			plan = plan[1:]
		}
		if len(plan) > 0 {
			move, plan = plan[0], plan[1:]
		} else {
			moves, crowded := h.Moves(h.moves[:0])
			if len(moves) == 0 {
				return !crowded && h.accept(&finding{reason: stall})
			}
			first := last + uint8(idle/patience)
			move = moves[max(slices.IndexFunc(moves, func(v machine.Move) bool { return v.Actor >= first }), 0)]
		}
		cost++
		if len(h.walked) > 0 && move.Actor != last {
			cost += switchCost
		}
		if cost >= h.cost {
			return false
		}
		result := h.Step(move)
		move.Hidden, idle = result.Hidden, idle%patience+1
		if result.Marks&graph.Effect != 0 {
			idle = 0
		}
		h.walked, h.budget = append(h.walked, move), h.budget-1
		if result.Ending == machine.Hangs {
			h.reachLimit(result.Ending)
		}
		if result.Ending != machine.Continues {
			return result.Ending == machine.Fails && h.accept(h.failure())
		}
		if h.acceptState() {
			return true
		}
	}
}

// acceptState is accept for whatever is wrong with the present state.
func (h *shortener) acceptState() (accepted bool) {
	if h.finding.reason > stall {
		h.inspect(nil, func(f *finding) { accepted = accepted || h.accept(f) })
	}
	return accepted
}

// accept takes the steps just made as the finding's schedule, if what they have led to is the same, whichever threads it is about.
func (h *shortener) accept(reached *finding) bool {
	f := h.finding
	if reached.reason != f.reason || reached.failed != f.failed || reached.key != f.key || h.UsesNewFeatures() {
		return false
	}
	f.a, f.b, f.others = reached.a, reached.b, reached.others
	f.moves, h.cost = append(f.moves[:0], h.walked...), costOf(h.walked)
	return true
}
