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
	s := section{threads: threads}
	all := make([]*sched.Thread, threads)
	for id := range all {
		all[id] = sched.Spawn("P"+strconv.Itoa(id), func() {
			s.arrive()
			Loop(sectionRounds, func() {
				Request()
				enter(id)
				s.occupy()
				leave(id)
			})
		})
	}
	for _, t := range all {
		t.Join()
	}
}

// A section is what `run` knows of the critical section. The explorer keeps its own count.
type section struct {
	threads         int
	arrived, inside atomic.Int32
	entered         atomic.Bool
}

func (s *section) arrive() {
	if !Exploring() {
		s.arrived.Add(1)
	}
}

// occupy is the critical section itself.
func (s *section) occupy() {
	mark(seam.EnterSection)
	if !Exploring() {
		if s.inside.Add(1) > 1 {
			fail(report.MutualExclusion, "entered the critical section while another thread was inside.",
				"Run `interlock explore` on the program to see the shortest schedule that lets both in.")
		}
		if !s.entered.Swap(true) && s.threads > 1 {
			s.awaitRival()
		}
		linger(20 * sched.Microsecond)
		s.inside.Add(-1)
	}
	mark(seam.LeaveSection)
}

// awaitRival keeps the first thread inside until another has had its try. Otherwise
// each could finish all its rounds before the next began, and any lock would pass.
func (s *section) awaitRival() {
	patience := sched.Second // The host may be slow to run the rival's CPU.
	if sched.CPUs() == 1 {
		patience = 10 * sched.Millisecond // The rival comes when our time slice ends, or never.
	}
	for until := sched.Deadline(patience); s.arrived.Load() < 2 && sched.Now() < until; {
	}
	linger(2 * sched.Millisecond)
}

func linger(d sched.Duration) {
	for until := sched.Deadline(d); sched.Now() < until; {
	}
}
