//go:build interlock

package explore

import (
	"interlock/arch/protocol"
	"interlock/kernel/explore/graph"
	"math/bits"
)

// The order of prints matters to the outcomes alone. If those are too many to list, a print need not be a step.
// So once a search of threads that print has grown large, we try one in which it is not. That finds only
// some of the outcomes. If even those are too many, we are done, and otherwise we go back.

const largeWithPrints = 2000 // States.

type printers struct {
	threads graph.Threads
	tried   bool
}

// shouldJoinPrints reports whether this pass should give way to such a search.
func (s *search) shouldJoinPrints() bool {
	return len(s.graph.Nodes) > largeWithPrints && !s.printers.tried && bits.OnesCount32(uint32(s.printers.threads)) > 1 &&
		s.Without&protocol.JoinPrints == 0
}

// needsPrints reports whether a finished search with prints joined has left outcomes out that could have been listed.
func (s *search) needsPrints() bool {
	if !s.JoinsPrints || s.graph.Expanded < len(s.graph.Nodes) {
		return false
	}
	some := false
	all := s.graph.Outcomes(s.outcomeRoom, func([]uint32) { some = true })
	return some && all
}
