package trace

import (
	"cmp"
	"slices"

	"interlock/arch/protocol"
	"interlock/tools/story"
)

// settleWrites finds the values of the unsure writes. The kernel hears of a write beforehand, and looks
// at the variable at the CPU's next event. If that is an interrupt, the write may still be to come. It
// has been made once the thread has gone on, so the next access after that shows what it left.
func settleWrites(events []story.Event) {
	const reach = 5000 // Events. Beyond it, a write stays unsure.
	for i := range events {
		write := &events[i]
		if !write.Unsure {
			continue
		}
		var between *story.Event // The last access while the writer was away.
		resumed := int64(0)
		for j := i + 1; j < min(i+reach, len(events)) && write.Unsure; j++ {
			switch e := &events[j]; {
			case e.Thing == write.Thing && (resumed != 0 || e.Actor == write.Actor):
				if between == nil {
					write.After, write.Unsure = e.Before, false
				} else if between.After != e.Before && resumed != 0 {
					write.Before, write.After, write.Unsure, write.Time = between.After, e.Before, false, resumed
				}
				j = len(events)
			case e.Thing == write.Thing:
				between = e
			case resumed == 0 && (e.Op == protocol.Switch && e.Actor == write.Actor || e.Op == protocol.InterruptExit && e.Other == write.Actor):
				resumed = e.Time + 1
			}
		}
	}
	slices.SortStableFunc(events, byTime)
}

func byTime(a, b story.Event) int { return cmp.Compare(a.Time, b.Time) }
