package checks

import (
	"interlock/kernel/checks/held"
	"interlock/kernel/console"
	"interlock/kernel/report"
	"interlock/sched"
)

// The other threads get this long to finish, after the program's end.
const (
	grace     = 2 * sched.Second
	graceStep = sched.Millisecond
)

// ReportLeaks lets the other threads run on in silence, and reports those that are left blocked.
// If some never come to rest, it reports those that have not moved in the second half of that time.
// Context: the thread that is ending the program.
func ReportLeaks() {
	console.Divert = func(string) {}
	awaitRest(grace / 2)
	switches := map[*sched.Thread]int{}
	sched.EachThread(func(t *sched.Thread) { switches[t] = t.Switches() })
	certain := awaitRest(grace / 2)

	lead := "a thread is left blocked for good."
	if !certain {
		lead = "a thread is still blocked 2 s after the program's end, while others run on."
	}
	const most = 32
	reported := 0
	sched.EachThread(func(t *sched.Thread) {
		before, known := switches[t]
		still := certain || known && before == t.Switches() && !t.HasDeadline()
		if still && t.State() == sched.Blocked && !held.IsServer(t) && reported < most {
			reported++
			DescribeLeak(report.Begin(report.Leak).Text(lead), t)
		}
	})
}

// awaitRest reports whether, in time, nothing but the caller is left that could wake a thread.
func awaitRest(limit sched.Duration) bool {
	for giveUp := sched.Deadline(limit); sched.Activity() > 1 && !sched.Due(giveUp); {
		sched.Sleep(graceStep)
	}
	return sched.Activity() == 1
}

// DescribeLeak finishes the finding about a thread that is left blocked.
func DescribeLeak(f report.Finding, t *sched.Thread) {
	f.Newline().Waiter(t)
	f.End("Give it a way out: room in its channel, a close, or a context to watch. If it is meant to wait for ever, have it call check.Server.")
}
