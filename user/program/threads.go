package program

import (
	"interlock/kernel/report"
	"interlock/sched"
	"interlock/user/check"
	"strconv"
)

// Threads starts threads that have names, for the sake of reports, and waits
// for them. It belongs to one thread. The zero value is ready to use.
type Threads struct{ started []*sched.Thread }

// Go starts a thread.
func (t *Threads) Go(name string, body func()) {
	t.started = append(t.started, sched.Spawn(name, body))
}

// GoEach starts n threads, called "name 0", "name 1" and so on.
func (t *Threads) GoEach(n int, name string, body func(i int)) {
	Together(func() {
		for i := range n {
			t.Go(name+" "+strconv.Itoa(i), func() { body(i) })
		}
	})
}

// Together calls start, which only starts threads, and makes it one step for the
// explorer. That saves many states and loses no schedule, since a thread that has
// been started can still be late.
func Together(start func()) {
	if check.Exploring() {
		check.Atomically(start)
	} else {
		start()
	}
}

// Wait sleeps until all have ended.
func (t *Threads) Wait() {
	// The last to start tends to end last. So the caller mostly stays in one place,
	// and the explorer has fewer states to tell apart.
	for i := len(t.started) - 1; i >= 0; i-- {
		t.started[i].Join()
	}
	t.started = nil
}

// Refuse ends the run with a usage error. It is for what Parse cannot judge,
// such as a text parameter.
func Refuse(problem string) { report.Fatal(report.Error).Text(problem).End("") }
