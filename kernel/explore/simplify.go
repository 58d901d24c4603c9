//go:build interlock

package explore

import (
	"interlock/kernel/explore/graph"
	"interlock/kernel/explore/machine"
	"slices"
)

// simplify takes the needless switches out of a random schedule. It keeps as little
// of the start as will do, and from there lets each thread run until it has to wait.
func (s *search) simplify(f *finding) {
	for kept := 0; kept < len(f.moves) && !s.Stopping() && s.obstacle != hang; kept = 2*kept + 4 {
		if moves, ok := s.finishCalmly(f, kept); ok {
			f.moves = slices.Clone(moves)
			break
		}
	}
	s.Rewind()
}

// finishCalmly reports whether that still leads to the finding, and no later than before.
func (s *search) finishCalmly(f *finding, kept int) (script []machine.Move, ok bool) {
	const patience = 8 // Steps without effect, after which a thread counts as spinning.
	s.Rewind()
	script = s.walked[:0]
	for current, idle := (machine.Move{}), 0; len(script) < len(f.moves)+len(f.moves)/4; {
		if len(script) < kept {
			current = f.moves[len(script)]
		} else if s.moves, _ = s.Moves(s.moves[:0]); len(s.moves) == 0 {
			return script, f.reason == stall
		} else {
			first := current.Actor + uint8(idle/patience)
			current = s.moves[max(slices.IndexFunc(s.moves, func(v machine.Move) bool { return v.Actor >= first }), 0)]
		}
		result := s.Step(current)
		if idle = idle%patience + 1; result.Marks&graph.Effect != 0 {
			idle = 0
		}
		if result.Ending == machine.Hangs {
			s.reachLimit(result.Ending)
		}
		current.Hidden = result.Hidden
		script = append(script, current)
		if s.walked = script; result.Ending != machine.Continues {
			return script, result.Ending == machine.Fails && f.reason == failure && s.failure().key == f.key
		}
		s.inspect(nil, func(g *finding) { ok = ok || g.reason == f.reason && g.key == f.key && g.a == f.a && g.b == f.b })
		if ok {
			return script, true
		}
	}
	return nil, false
}
