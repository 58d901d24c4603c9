// This program counts what each primitive allocates while two threads contend for it.
package main

import (
	"fmt"
	"interlock/kernel/heap"
	"interlock/sched"
	"interlock/sync"
	"sync/atomic"
	"unsafe"
)

const brief = 20 * sched.Microsecond

var (
	sink  *int
	spare [64][256]byte // Stands in for the heap during a count.
)

// measure lets the checkers make their records in a first pass, and counts in the second.
func measure(name string, step func(id int)) {
	var count atomic.Int64
	pass := sync.NewBarrier(3)
	for id := range 2 {
		go func() {
			for range 2 {
				pass.Wait()
				for range 20 {
					step(id)
				}
				pass.Wait()
			}
			pass.Wait()
		}()
	}
	pass.Wait()
	pass.Wait()
	heap.Divert = func(_, _ uintptr) unsafe.Pointer { return unsafe.Pointer(&spare[count.Add(1)%int64(len(spare))]) }
	pass.Wait()
	pass.Wait()
	heap.Divert = nil
	pass.Wait()
	fmt.Println(name, count.Load())
}

func main() {
	var (
		mutex   sync.Mutex
		rw      sync.RWLock
		event   sync.Event
		done    sync.Completion
		cond    = sync.NewCond(&mutex)
		monitor = sync.NewMonitor(sync.Hoare)
		turn    = monitor.NewCondition()
		a, b    = sync.NewSemaphore(1), sync.NewSemaphore(1)
		timer   = sync.NewTimer(sync.AutoReset)
	)
	measure("control", func(int) { sink = new(int) })
	measure("cond", func(int) { mutex.Lock(); cond.Signal(); cond.WaitFor(brief); mutex.Unlock() })
	measure("monitor", func(int) { monitor.Enter(); turn.Signal(); turn.WaitFor(brief); monitor.Leave() })
	measure("rwlock", func(int) {
		rw.Lock()
		sched.Yield()
		rw.Unlock()
		rw.RLock()
		sched.Yield()
		rw.RUnlock()
	})
	measure("and", func(int) { sync.AndWait(a, b); sched.Yield(); sync.AndSignal(a, b) })
	measure("all", func(int) { sync.WaitAll(a, &mutex); sched.Yield(); mutex.Unlock(); a.Signal() })
	measure("any", func(int) { timer.Start(brief); sync.WaitAnyFor(2*brief, &event, timer) })
	measure("event", func(int) { event.WaitFor(brief); event.Set() })
	measure("completion", func(int) { done.WaitFor(brief); done.Complete() })
}
