package torture

import (
	"interlock/sched"
	"interlock/sync"
	gosync "sync"
	"sync/atomic"
	"time"
)

// The ordeals of the primitives at which threads meet, and which make no lock.

// A round is what the workers share between two barriers.
type round struct {
	once, goOnce atomic.Int32 // How often each function ran.
	ours         sync.Once
	gos          gosync.Once
	arrived      atomic.Int32
	helpers      gosync.WaitGroup
	helped       atomic.Int32
	last         bool
}

// rounds tortures Barrier, both kinds of Once, WaitGroup, and the start and end of threads.
func rounds(length sched.Duration) Result {
	o, barrier, current := new(ordeal), sync.NewBarrier(threads()), new(round)
	return o.run(length, func(w *worker) {
		for last := false; !last; w.operations++ {
			r := current
			r.ours.Do(func() { sched.Yield(); r.once.Add(1) })
			r.gos.Do(func() { sched.Yield(); r.goOnce.Add(1) })
			w.expect(r.once.Load() == 1 && r.goOnce.Load() == 1)
			r.helpers.Go(func() { r.helped.Add(1) })
			sched.Spawn("", func() { r.arrived.Add(1) }).Join()
			if barrier.Wait() {
				current, r.last = new(round), o.over()
			}
			r.helpers.Wait()
			w.expect(int(r.arrived.Load()) == threads() && int(r.helped.Load()) == threads())
			barrier.Wait()
			last = r.last
		}
	})
}

// rendezvous has every worker offer to send and to receive on unbuffered channels. All that is sent must arrive.
func rendezvous(length sched.Duration) Result {
	var balance atomic.Int64
	o, channels := new(ordeal), [3]chan int{make(chan int), make(chan int), make(chan int)}
	r := o.run(length, func(w *worker) {
		for w.operations+w.gaveUp == 0 || !o.over() {
			value := 1 + w.roll(1<<20)
			select {
			case channels[w.roll(3)] <- value:
				balance.Add(int64(value))
			case got := <-channels[w.roll(3)]:
				balance.Add(-int64(got))
			case <-time.After(time.Duration(4 * w.moment())):
				w.gaveUp++
				continue
			}
			w.operations++
		}
	})
	if balance.Load() != 0 {
		r.Failures++
	}
	return r
}
