// This program collects garbage under threads in every state. Each keeps a list
// that only its own stack or registers point to, and checks it all the time.
package main

import (
	"fmt"
	"interlock/arch"
	"interlock/kernel/heap"
	"interlock/sched"
	ours "interlock/sync"
	"os"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"unsafe"
)

type node struct {
	next    *node
	serial  int
	payload []byte // Points into the middle of its array.
}

const listLength = 30

func build(seed int) (list *node) {
	for i := range listLength {
		size := 2 + (seed*31+i*i*7)%6000
		payload := make([]byte, size)[size/2:]
		if payload[0] != 0 || payload[len(payload)-1] != 0 {
			panic("new memory is not zero")
		}
		payload[0], payload[len(payload)-1] = byte(seed+i), byte(seed+i)
		list = &node{list, seed + i, payload}
	}
	return list
}

func verify(list *node, seed int) {
	for i := listLength - 1; i >= 0; i, list = i-1, list.next {
		if p := list.payload; list.serial != seed+i || p[0] != byte(seed+i) || p[len(p)-1] != byte(seed+i) {
			panic("a live object was reused")
		}
	}
}

var (
	done atomic.Bool
	lock ours.SpinLock
)

// keep holds a list through pause, over and over.
func keep(pause func()) {
	for seed := 0; !done.Load(); seed++ {
		list := build(seed)
		pause()
		sched.Yield() // For the models that would never preempt us.
		verify(list, seed)
	}
}

func spin() {
	for range 200 {
		arch.Pause()
	}
}

func main() {
	collections, _ := strconv.Atoi(os.Args[1][len("collections="):])
	pipe, woken := make(chan *node, 4), make(chan bool, 1)
	var timer sched.Timer
	timer.Do = func() {
		list := build(7)
		heap.Collect()
		verify(list, 7)
		select {
		case woken <- true:
		default:
		}
	}
	var group sync.WaitGroup
	for _, pause := range []func(){
		spin, // Preempted anywhere.
		runtime.Gosched,
		func() { sched.Sleep(sched.Millisecond) },
		func() { lock.Lock(); verify(build(1), 1); spin(); lock.Unlock() },
		func() { lock.Lock(); spin(); lock.Unlock() },
		func() { f := arch.DisableInterrupts(); verify(build(2), 2); spin(); arch.RestoreInterrupts(f) },
		func() { pipe <- build(3); verify(<-pipe, 3) },
		func() { timer.Start(sched.Deadline(2 * sched.Millisecond)); <-woken },
		func() { list := build(4); sched.Spawn("", func() { deep(list, 300) }).Join() },
	} {
		group.Go(func() { keep(pause) })
	}
	for heap.ReadUsage().Collections < uint64(collections) {
		runtime.GC()
		sched.Sleep(sched.Millisecond)
	}
	done.Store(true)
	group.Wait()
	find()
}

func deep(list *node, depth int) {
	if mine := (&node{next: list}); depth > 0 {
		deep(list, depth-1)
		list = mine.next
	}
	verify(list, 4)
}

var found *[100]int

func find() {
	found = new([100]int)
	object, ok := heap.Find(uintptr(unsafe.Pointer(&found[50])))
	_, global := heap.Find(uintptr(unsafe.Pointer(&found)))
	fmt.Println(ok, global, object.Base == uintptr(unsafe.Pointer(found)), object.Size, runtime.FuncForPC(object.Site-1).Name())
}
