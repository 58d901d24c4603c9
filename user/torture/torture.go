// Package torture hammers each primitive from every CPU, in the manner of
// Linux's locktorture, while timeouts strike, priorities change, threads move
// and interrupts pour in. A lost wake-up ends the run as a deadlock.
package torture

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"sync/atomic"
)

// A Result is what one ordeal came to.
type Result struct {
	Operations, GaveUp, Interrupts int64
	Failures                       int64
	Fewest, Most                   int64 // Operations of any one thread.
}

// An ordeal is one run on one subject.
type ordeal struct {
	until   sched.Duration
	workers []*worker
	calm    atomic.Bool // The disturbances are to stop.
	storms  atomic.Int32

	handler func() // If set, each interrupt of the storm calls it.

	interrupts, failures atomic.Int64
}

// A worker is one thread of an ordeal.
type worker struct {
	*ordeal
	dice
	id                 int
	thread             *sched.Thread
	operations, gaveUp int64
}

// dice are a thread's own random numbers (xorshift), since shared ones would order the threads.
type dice uint64

func newDice() dice { return dice(seam.Random() | 1) }

// roll returns a number below n.
func (d *dice) roll(n int) int {
	*d ^= *d << 13
	*d ^= *d >> 7
	*d ^= *d << 17
	return int(*d >> 8 % dice(n))
}

// moment returns a time that is about as long as an operation, so that timeouts race with wake-ups.
func (d *dice) moment() sched.Duration { return sched.Duration(d.roll(200)) * sched.Microsecond }

func (o *ordeal) expect(ok bool) {
	if !ok {
		o.failures.Add(1)
	}
}

func (o *ordeal) over() bool { return sched.Now() >= o.until }

// threads is how many workers an ordeal has.
func threads() int { return max(2*sched.CPUs(), 4) }

// run lets each worker do its work amid the disturbances.
func (o *ordeal) run(length sched.Duration, work func(*worker)) Result {
	for id := range threads() {
		w := &worker{ordeal: o, dice: newDice(), id: id}
		w.thread = sched.New("", func() { work(w) })
		o.workers = append(o.workers, w)
	}
	o.until = sched.Deadline(length)
	meddler := sched.New("meddler", o.meddle)
	meddler.SetPriority(sched.MaxPriority)
	for _, w := range o.workers {
		w.thread.Start()
	}
	meddler.Start()
	meddler.Join()
	r := Result{Fewest: 1 << 62}
	for _, w := range o.workers {
		w.thread.Join()
		r.Operations, r.GaveUp = r.Operations+w.operations, r.GaveUp+w.gaveUp
		r.Fewest, r.Most = min(r.Fewest, w.operations), max(r.Most, w.operations)
	}
	r.Interrupts, r.Failures = o.interrupts.Load(), o.failures.Load()
	return r
}

// meddle disturbs the workers until the time is up. Then all is quiet, so that one who sleeps for good is a deadlock.
func (o *ordeal) meddle() {
	d := newDice()
	for range min(sched.CPUs(), 4) {
		o.storm()
		sched.Current().SetAffinity(sched.OnlyCPU(d.roll(sched.CPUs())))
	}
	for !o.over() {
		t := o.workers[d.roll(len(o.workers))].thread
		switch d.roll(8) {
		case 0:
			t.SetAffinity(sched.OnlyCPU(d.roll(sched.CPUs())))
		case 1:
			t.SetAffinity(sched.AllCPUs)
		case 2, 3, 4:
			t.SetPriority(sched.DefaultPriority)
		default:
			t.SetPriority(d.roll(sched.MaxPriority))
		}
		sched.Sleep(100*sched.Microsecond + 2*d.moment())
	}
	o.calm.Store(true)
	for _, w := range o.workers {
		w.thread.SetPriority(sched.DefaultPriority)
	}
	for o.storms.Load() > 0 {
		sched.Sleep(100 * sched.Microsecond)
	}
}

// storm keeps interrupting the caller's CPU, which passes each interrupt on to another.
func (o *ordeal) storm() {
	d, timer := newDice(), new(sched.Timer)
	timer.Do = func() {
		if o.calm.Load() {
			o.storms.Add(-1)
			return
		}
		o.interrupts.Add(1)
		if o.handler != nil {
			o.handler()
		}
		arch.Interrupt(d.roll(sched.CPUs()), arch.VectorKick)
		timer.Start(sched.Deadline(100*sched.Microsecond + 2*d.moment()))
	}
	o.storms.Add(1)
	timer.Start(sched.Now())
}
