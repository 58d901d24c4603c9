// This program counts the allocations that locking, waiting, signalling and switching make.
package main

import (
	"fmt"
	"interlock/kernel/heap"
	"interlock/sched"
	"interlock/sync"
	gosync "sync"
	"sync/atomic"
	"unsafe"
)

const rounds = 200

var sink *int

// allocations runs step on two threads, and counts what is allocated once both have started.
func allocations(step func(id int)) int64 {
	var count atomic.Int64
	start, finished := sync.NewSemaphore(0), sync.NewSemaphore(0)
	for id := range 2 {
		go func() {
			start.Wait()
			for range rounds {
				step(id)
			}
			finished.Signal()
		}()
	}
	heap.Divert = func(size, site uintptr) unsafe.Pointer {
		return unsafe.Pointer(&arena[count.Add(1)%int64(len(arena))])
	}
	start.Signal()
	start.Signal()
	finished.Wait()
	finished.Wait()
	heap.Divert = nil
	return count.Load()
}

// arena serves what is allocated while we count. Only the control case needs it.
var arena [512][256]byte

func main() {
	var (
		spin    sync.SpinLock
		mutex   sync.Mutex
		goMutex gosync.RWMutex
		turns   = [2]*sync.Semaphore{sync.NewSemaphore(1), sync.NewSemaphore(0)}
		a, b    = make(chan int), make(chan int)
	)
	spin.Lock() // The lock-order check makes its note of a spinlock at the first use.
	spin.Unlock()
	fmt.Println("control", allocations(func(int) { sink = new(int) }))
	fmt.Println("yield", allocations(func(int) { sched.Yield() }))
	fmt.Println("sleep", allocations(func(int) { sched.Sleep(10 * sched.Microsecond) }))
	fmt.Println("spinlock", allocations(func(int) { spin.Lock(); spin.Unlock() }))
	fmt.Println("mutex", allocations(func(int) { mutex.Lock(); sched.Yield(); mutex.Unlock() }))
	fmt.Println("semaphore", allocations(func(id int) { turns[id].Wait(); turns[1-id].Signal() }))
	fmt.Println("go mutex", allocations(func(int) { goMutex.Lock(); sched.Yield(); goMutex.Unlock() }))
	fmt.Println("channel", allocations(func(id int) {
		if id == 0 {
			a <- 1
			return
		}
		select {
		case <-a:
		case <-b:
		}
	}))
}
