package check

import (
	"interlock/arch/seam"
	"interlock/kernel/report"
	"interlock/sched"
	"strconv"
	"sync/atomic"
)

const sectionRounds = 100

// CriticalSection tests a lock. It starts threads P0, P1 and so on, each looping
// over its remainder section, enter, the critical section and leave, and waits
// for them.
//
// Under `run` they do a fixed number of rounds, and two threads inside together
// end the run. Under `explore` they loop for ever, and mutual exclusion,
// progress, bounded waiting and starvation freedom each get a verdict.
func CriticalSection(threads int, enter, leave func(id int)) {
	if threads < 1 {
		seam.Misuse(seam.Nothing, nil, "called CriticalSection with no threads", "Ask for 1 or more.")
	}
	var inside atomic.Int32
	all := make([]*sched.Thread, threads)
	for id := range all {
		all[id] = sched.Spawn("P"+strconv.Itoa(id), func() {
			Loop(sectionRounds, func() {
				Request()
				enter(id)
				occupy(&inside)
				leave(id)
			})
		})
	}
	for _, t := range all {
		t.Join()
	}
}

// occupy is the critical section itself.
func occupy(inside *atomic.Int32) {
	mark(seam.EnterSection)
	if !Exploring() { // The explorer keeps its own count.
		if inside.Add(1) > 1 {
			fail(report.MutualExclusion, "entered the critical section while another thread was inside.",
				"Run `interlock explore` on the program to see the shortest schedule that lets both in.")
		}
		for until := sched.Now() + 20*sched.Microsecond; sched.Now() < until; {
		}
		inside.Add(-1)
	}
	mark(seam.LeaveSection)
}
