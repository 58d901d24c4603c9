package check

import (
	"interlock/arch/seam"
	"interlock/kernel/report"
	"interlock/sched"
	"interlock/sync"
	"strconv"
	"sync/atomic"
)

// No pause can keep a store in a CPU's store buffer. Those bugs are shown by
// going on until they strike, within these limits.
const (
	mostTrials = 200_000
	fewTrials  = 20_000 // A busy host seldom runs both CPUs at once, so it gets longer to reach these.
	shortTime  = 2 * sched.Second
	longTime   = 10 * sched.Second
)

// Collide runs step(0) and step(1) on two CPUs, at as nearly the same instant as
// it can. When both have returned it calls again, which prepares the next trial
// or returns false. It stops after 200,000 trials or 2 s in any case (10 s on a
// busy host), and returns the number made. On one CPU, and under the explorer,
// there is one trial, and again is not called.
func Collide(step func(id int), again func() bool) (trials int) {
	if Exploring() || sched.CPUs() == 1 {
		both(step)
		return 1
	}
	const over = -1
	var begun, ended sync.Volatile[int] // The last trial that P0 has begun, and that P1 has ended.
	lines := new(ballast)
	start := sched.Now()
	enough := func() bool {
		spent := sched.Now() - start
		return trials == mostTrials || trials >= fewTrials && spent > shortTime || spent > longTime
	}
	both(func(id int) {
		sched.Current().SetAffinity(sched.OnlyCPU(id))
		for trial := 1; id == 1; trial++ {
			for begun.Load() == trial-1 {
			}
			if begun.Load() == over {
				return
			}
			lines.clog(trial + 1)
			step(1)
			ended.Store(trial)
		}
		for more := true; more; more = !enough() && again() {
			trials++
			begun.Store(trials)
			for range trials % 16 { // P1 hears of it late, so try several head starts.
				ended.Load()
			}
			lines.clog(trials)
			step(0)
			for ended.Load() != trials {
			}
		}
		begun.Store(over)
	})
	return trials
}

// A ballast is two sets of cache lines, which the CPUs swap at each trial.
type ballast [2][4][512]byte

// clog makes stores that miss the cache. x86 keeps stores in order, so the
// caller's next ones wait in the buffer behind these, while its loads go ahead.
func (b *ballast) clog(turn int) {
	set := &b[turn%2]
	set[0][0], set[1][0], set[2][0], set[3][0] = 1, 1, 1, 1
}

// Contend tests a lock for two threads by making them ask at the same instant,
// with Collide, and returns the number of trials. Unlike CriticalSection, it can
// catch a missing fence under `run`.
func Contend(enter, leave func(id int)) (trials int) {
	var inside atomic.Int32
	place := new(report.Stack).Here()
	return Collide(func(id int) {
		enter(id)
		if inside.Add(1) > 1 {
			failExclusion(place)
		}
		for range 20 {
			seam.Random() // Something to do while inside.
		}
		inside.Add(-1)
		leave(id)
	}, func() bool { return true })
}

func both(body func(id int)) {
	var threads [2]*sched.Thread
	for id := range threads {
		threads[id] = sched.Spawn("P"+strconv.Itoa(id), func() { body(id) })
	}
	for _, t := range threads {
		t.Join()
	}
}
