package check

import (
	"interlock/arch/seam"
	"interlock/kernel/report"
	"interlock/sched"
	"strconv"
	"unsafe"
)

const (
	sectionRounds = 100
	slowVisits    = 4 // So many visits wait for a rival.
)

// CriticalSection tests a lock. It starts threads P0, P1 and so on, each looping
// over its remainder section, enter, the critical section and leave, and waits
// for them.
//
// Under `run` they do a fixed number of rounds, and two threads inside together
// end the run. If enter or leave calls Pause, threads pause inside too. Under
// `explore` they loop for ever, and mutual exclusion, progress, bounded waiting
// and starvation freedom each get a verdict.
func CriticalSection(threads int, enter, leave func(id int)) {
	if threads < 1 {
		seam.Misuse(seam.Nothing, nil, "called CriticalSection with no threads", "Ask for 1 or more.")
	}
	s := &section{present: threads, holds: stage.holds}
	all := make([]*sched.Thread, threads)
	for id := range all {
		all[id] = sched.Spawn("P"+strconv.Itoa(id), func() {
			Loop(sectionRounds, func() {
				s.count(&s.asking, +1)
				s.mark(seam.Request)
				enter(id)
				s.occupy()
				leave(id)
			})
			s.count(&s.present, -1)
		})
	}
	for _, t := range all {
		t.Join()
	}
}

// A section is what `run` knows of a critical section. The explorer keeps its own counts.
type section struct {
	holds int // The value of stage.holds at the start.

	// Changed under stage.guard.
	present, asking, inside, visits int
}

func (s *section) mark(op seam.Op) { seam.Emit(seam.Event{Op: op, Address: unsafe.Pointer(s)}) }

func (s *section) count(field *int, delta int) (now int) {
	if !Exploring() {
		stage.guard.Lock()
		*field += delta
		now = *field
		stage.guard.Unlock()
	}
	return now
}

// occupy is the critical section itself.
func (s *section) occupy() {
	s.mark(seam.EnterSection)
	if !Exploring() {
		s.count(&s.asking, -1)
		if s.count(&s.inside, +1) > 1 {
			failExclusion(sched.Current().MadeAt())
		}
		s.dwell()
		s.count(&s.inside, -1)
	}
	s.mark(seam.LeaveSection)
}

// failExclusion is told where the program asked for the test, since none of the
// program's own code is on the thread's stack.
func failExclusion(place []uintptr) {
	report.Fatal(report.MutualExclusion).Caller().Text(" entered the critical section while another thread was inside.").
		At(place).
		End("Run `interlock explore` on the program to see a short schedule that lets both in.")
}

// dwell stays inside for long enough to be caught there by a faulty lock.
func (s *section) dwell() {
	stage.guard.Lock()
	stage.fruitless = 0
	staged := stage.holds != s.holds
	stage.guard.Unlock()
	if staged {
		Pause()
	} else if s.count(&s.visits, +1) <= slowVisits && (sched.CPUs() > 1 || preemptible()) {
		// A rival may spin where Pause cannot see it, so we wait until it has
		// asked, and then for longer than a time slice.
		for giveUp := sched.Deadline(2 * sched.Second); s.count(&s.asking, 0) == 0 && s.count(&s.present, 0) > 1 && sched.Now() < giveUp; {
			busy(pollTime)
		}
		busy(10 * sched.Millisecond)
	}
	busy(20 * sched.Microsecond)
}
