package races

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var preemption = program.Program{
	Name:    "preemption",
	Summary: "How long an urgent thread waits for a busy kernel",
	About: `A long kernel task and an urgent thread share one CPU. An interrupt wakes the
		urgent one while the task has preemption disabled twice over. Under --preempt
		full it runs the moment that preempt_count is back at 0. Under voluntary it
		waits for the task's next preemption point, and under none for the task's end.
		A kernel that cannot be preempted has fewer races, and longer delays.`,
	Tour: []string{"--preempt=full", "--preempt=none"},
	Main: runPreemption,
}

// Where the long task can be.
const (
	withCountAboveZero = "with preemption disabled"
	whenCountIsZero    = "as soon as preempt_count was 0"
	atPreemptionPoint  = "at the task's preemption point"
	afterTheTask       = "when the task had ended"
)

func runPreemption(program.Args) {
	var (
		place   sync.Volatile[string]
		wokenAt sync.Volatile[sched.Duration]
		counted sync.Volatile[int]
		work    = sync.NewSemaphore(0)
	)
	interrupt := sched.Timer{Do: func() {
		wokenAt.Store(sched.Now())
		work.Signal()
		counted.Store(sched.PreemptCount())
	}}

	task := sched.New("long task", func() {
		sched.DisablePreemption()
		sched.DisablePreemption()
		place.Store(withCountAboveZero)
		check.Logf("task:    disables preemption twice: preempt_count = %d", sched.PreemptCount())
		interrupt.Start(sched.Now())
		for counted.Load() == 0 && !check.Exploring() {
		}
		check.Logf("handler: wakes the urgent thread:   preempt_count = %#x", counted.Load())
		sched.EnablePreemption()
		check.Logf("task:    enables preemption once:   preempt_count = %d", sched.PreemptCount())
		compute(2 * sched.Millisecond)

		place.Store(whenCountIsZero)
		sched.EnablePreemption()
		compute(20 * sched.Millisecond)

		place.Store(atPreemptionPoint)
		sched.PreemptionPoint()
		compute(40 * sched.Millisecond)

		place.Store(afterTheTask)
	})
	task.SetAffinity(sched.OnlyCPU(0))

	// This thread is the urgent one. The task gets the CPU when it blocks.
	sched.Current().SetAffinity(sched.OnlyCPU(0))
	sched.Current().SetPriority(sched.MaxPriority)
	task.Start()
	work.Wait()
	if !check.Exploring() { // The explorer knows neither priorities nor time.
		ran, delay := place.Load(), sched.Now()-wokenAt.Load()
		check.Logf("urgent:  ran %s, after %.1f ms (--preempt %v)", ran, float64(delay)/float64(sched.Millisecond), sched.PreemptionModel())
		due := [...]string{sched.PreemptFull: whenCountIsZero, sched.PreemptVoluntary: atPreemptionPoint, sched.PreemptNone: afterTheTask}
		check.Assert(ran == due[sched.PreemptionModel()], "the urgent thread did not run at the first point that the model allows")
	}
	task.Join()
}

// compute keeps the CPU busy.
func compute(d sched.Duration) {
	if !check.Exploring() {
		for until := sched.Deadline(d); sched.Now() < until; {
		}
	}
}
