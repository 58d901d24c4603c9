// Small bugs, one for each sort of step that a schedule can hold.
package main

import (
	"interlock/user/check"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

func main() {
	map[string]func(){"timers": timers, "select": readyCases, "races": twoRaces, "long": long, "spin": spin}[os.Args[1]]()
}

func timers() {
	answer := make(chan int, 1)
	time.AfterFunc(time.Millisecond, func() { answer <- 1 })
	select {
	case <-answer:
	case <-time.After(time.Second):
		panic("no answer in time")
	}
}

func readyCases() {
	left, right := make(chan int, 1), make(chan int, 1)
	go func() { left <- 1; right <- 2 }()
	<-left
	left <- 1
	select {
	case <-left:
	case n := <-right:
		check.Assert(n == 1, "the right case was taken")
	}
}

var first, second int

func twoRaces() {
	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() {
			first++
			second++
		})
	}
	wg.Wait()
}

func long() {
	var (
		wg    sync.WaitGroup
		count atomic.Int64
	)
	for range 3 {
		wg.Go(func() {
			for range 400 {
				count.Store(count.Load() + 1)
			}
		})
	}
	wg.Wait()
	check.Assert(count.Load() == 1200, "an update was lost")
}

func spin() {
	var ready atomic.Bool
	go func() { ready.Store(true); ready.Store(false) }()
	for !ready.Load() {
	}
}
