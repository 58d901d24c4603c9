package main

import (
	"fmt"
	"interlock/sync"
	"interlock/user/check"
	"sync/atomic"
)

func init() {
	for name, f := range map[string]func(){
		"treiber": treiber, "aba": aba, "michaelScott": michaelScott, "seqlock": seqlock, "senseBarrier": senseBarrier,
		"countingBarrier": countingBarrier, "turnstiles": turnstiles, "oneTurnstile": oneTurnstile, "readsOfWrites": readsOfWrites,
		"ownStore": ownStore,
	} {
		cases[name] = f
	}
}

type node struct {
	value int
	next  atomic.Pointer[node]
}

type stack struct{ top atomic.Pointer[node] }

func (s *stack) push(n *node) {
	for {
		top := s.top.Load()
		n.next.Store(top)
		if s.top.CompareAndSwap(top, n) {
			return
		}
	}
}

func (s *stack) pop() *node {
	for {
		if top := s.top.Load(); top == nil || s.top.CompareAndSwap(top, top.next.Load()) {
			return top
		}
	}
}

// explore: verdict=ok prints=6
func treiber() {
	var s stack
	var sum atomic.Int32
	use := func(value int) func() {
		return func() {
			s.push(&node{value: value})
			sum.Add(int32(s.pop().value))
		}
	}
	together(use(1), use(2), use(3))
	fmt.Println(sum.Load())
}

// explore: verdict=assertion
func aba() {
	var s stack
	var kept *node
	for value := range 3 {
		s.push(&node{value: value})
	}
	together(func() { s.pop() }, func() {
		first := s.pop()
		kept = s.pop()
		s.push(first)
	})
	check.Assert(s.top.Load() != kept, "a popped node is back on the stack")
}

// explore: verdict=ok prints=1_2|2_1
func michaelScott() {
	var head, tail atomic.Pointer[node]
	head.Store(new(node))
	tail.Store(head.Load())
	enqueue := func(value int) {
		for n := (&node{value: value}); ; {
			last := tail.Load()
			if next := last.next.Load(); next != nil {
				tail.CompareAndSwap(last, next)
			} else if last.next.CompareAndSwap(nil, n) {
				tail.CompareAndSwap(last, n)
				return
			}
		}
	}
	dequeue := func() int {
		for {
			first, last := head.Load(), tail.Load()
			if next := first.next.Load(); next != nil && first == last {
				tail.CompareAndSwap(last, next)
			} else if next != nil && head.CompareAndSwap(first, next) {
				return next.value
			}
		}
	}
	together(func() { enqueue(1) }, func() { enqueue(2) }, func() { fmt.Println(dequeue(), dequeue()) })
}

// explore --memory tso: verdict=ok
// explore --memory pso: verdict=assertion
func seqlock() {
	var version, a, b number
	together(func() {
		version.Store(1)
		a.Store(1)
		b.Store(1)
		version.Store(2)
	}, func() {
		for {
			if before, x, y := version.Load(), a.Load(), b.Load(); before%2 == 0 && version.Load() == before {
				check.Assert(x == y, "torn")
				return
			}
		}
	})
}

// phases takes three threads through a barrier twice.
func phases(wait func(thread, round int)) {
	var reached [3]atomic.Int32
	thread := func(i int) func() {
		return func() {
			for round := range 2 {
				reached[i].Add(1)
				wait(i, round)
				check.Assert(int(reached[(i+1)%3].Load()) > round, "passed too soon")
			}
		}
	}
	together(thread(0), thread(1), thread(2))
}

// explore: verdict=ok
func senseBarrier() {
	var arrived atomic.Int32
	var sense flag
	phases(func(_, round int) {
		if arrived.Add(1) == 3 {
			arrived.Store(0)
			sense.Store(round == 0)
		}
		for sense.Load() != (round == 0) {
		}
	})
}

// explore: verdict=no-progress
func countingBarrier() {
	var arrived atomic.Int32
	phases(func(int, int) {
		if arrived.Add(1) == 3 {
			arrived.Store(0)
		}
		for arrived.Load() != 0 {
		}
	})
}

// explore: verdict=ok
func turnstiles() {
	in, out := gate(), gate()
	phases(func(int, int) { in(); out() })
}

// explore: verdict=assertion
func oneTurnstile() {
	in := gate()
	phases(func(int, int) { in() })
}

func gate() func() {
	mutex, turnstile, arrived := sync.NewSemaphore(1), sync.NewSemaphore(0), 0
	return func() {
		mutex.Wait()
		arrived++
		if arrived == 3 {
			for ; arrived > 0; arrived-- {
				turnstile.Signal()
			}
		}
		mutex.Signal()
		turnstile.Wait()
	}
}

// On x86, all CPUs see stores in one order.
//
// explore --memory tso: verdict=ok outcomes=15
func readsOfWrites() {
	var x, y number
	var seen [4]int
	together(func() { x.Store(1) }, func() { y.Store(1) },
		func() { seen[0], seen[1] = x.Load(), y.Load() }, func() { seen[2], seen[3] = y.Load(), x.Load() })
	fmt.Println(seen)
}

// explore --memory tso: verdict=ok prints=[1_0_1_0]|[1_0_1_1]|[1_1_1_0]|[1_1_1_1]
// explore: verdict=ok outcomes=3
func ownStore() {
	var x, y number
	var seen [4]int
	together(func() { x.Store(1); seen[0], seen[1] = x.Load(), y.Load() }, func() { y.Store(1); seen[2], seen[3] = y.Load(), x.Load() })
	fmt.Println(seen)
}
