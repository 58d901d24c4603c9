package trace

import (
	"cmp"
	"slices"
)

// settleWrites finds the values of the unsure writes. The kernel hears of a write beforehand, and looks
// at the variable at the CPU's next event. If that is an interrupt, the write may still be to come. It
// has been made once the thread has gone on, so the next access after that shows what it left.
func settleWrites(events []event) {
	const reach = 5000 // Events. Beyond it, a write stays unsure.
	for i := range events {
		write := &events[i]
		if !write.unsure {
			continue
		}
		var between *event // The last access while the writer was away.
		resumed := int64(0)
		for j := i + 1; j < min(i+reach, len(events)) && write.unsure; j++ {
			switch e := &events[j]; {
			case e.thing == write.thing && (resumed != 0 || e.actor == write.actor):
				if between == nil {
					write.after, write.unsure = e.before, false
				} else if between.after != e.before && resumed != 0 {
					write.before, write.after, write.unsure, write.time = between.after, e.before, false, resumed
				}
				j = len(events)
			case e.thing == write.thing:
				between = e
			case resumed == 0 && e.resumes == write.actor:
				resumed = e.time + 1
			}
		}
	}
	slices.SortStableFunc(events, byTime)
}

func byTime(a, b event) int { return cmp.Compare(a.time, b.time) }
