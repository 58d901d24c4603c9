package main

import (
	"fmt"
	isync "interlock/sync"
	"interlock/user/check"
	"sync"
	"sync/atomic"
	"time"
)

func init() {
	cases["twoLocks"], cases["twoPermits"], cases["lockAndAtomic"], cases["triesAHeldLock"] = twoLocks, twoPermits, lockAndAtomic, triesAHeldLock
	cases["seesAWaiter"], cases["joinsOneTwin"], cases["almostTwins"], cases["readsBetweenJoins"] = seesAWaiter, joinsOneTwin, almostTwins, readsBetweenJoins
	cases["meetsOnlyIfEarly"], cases["twinsMeet"], cases["addsDuringWait"], cases["anyoneIsLast"] = meetsOnlyIfEarly, twinsMeet, addsDuringWait, anyoneIsLast
	cases["binarySignals"], cases["raceAcrossASleep"], cases["signalledMonitor"] = binarySignals, raceAcrossASleep, signalledMonitor
}

var shared int

func countUnder(lock sync.Locker) {
	lock.Lock()
	shared++
	lock.Unlock()
}

// explore: verdict=data-race
func twoLocks() {
	var a, b sync.Mutex
	go countUnder(&a)
	countUnder(&b)
}

// explore: verdict=data-race
func twoPermits() {
	s := isync.NewSemaphore(2)
	join(start(2, func() {
		s.Wait()
		shared++
		s.Signal()
	})...)
}

var word int32

// explore: verdict=data-race
func lockAndAtomic() {
	var m sync.Mutex
	go func() {
		m.Lock()
		word++
		m.Unlock()
	}()
	atomic.LoadInt32(&word)
}

// explore: verdict=data-race
func raceAcrossASleep() {
	join(start(2, func() {
		time.Sleep(time.Second)
		shared++
		time.Sleep(time.Second)
	})...)
}

// explore: verdict=ok prints=false|true
func triesAHeldLock() {
	var m sync.Mutex
	go countUnder(&m)
	fmt.Println(m.TryLock())
}

// explore: verdict=ok prints=-1|0
func seesAWaiter() {
	s := isync.NewSemaphore(0)
	go s.Wait()
	fmt.Println(s.Value())
}

// The second twin can be done while the first has not begun.
//
// explore: verdict=ok prints=1|2
func joinsOneTwin() {
	var done atomic.Int32
	twins := start(2, func() { done.Add(1) })
	twins[1].Join()
	fmt.Println(done.Load())
}

// Only the twin that comes second writes.
//
// explore: verdict=data-race
func readsBetweenJoins() {
	var arrived atomic.Int32
	twins := start(2, func() {
		if arrived.Add(1) == 2 {
			shared = 1
		}
	})
	twins[1].Join()
	seen := shared
	twins[0].Join()
	fmt.Println(seen)
}

// explore: verdict=ok prints=0|1|2
func almostTwins() {
	first := make(chan int, 3)
	for me := range 3 {
		go func() { first <- me }()
	}
	fmt.Println(<-first)
}

// explore: verdict=ok prints=false|true
func meetsOnlyIfEarly() {
	c := make(chan int)
	go func() { <-c }()
	select {
	case c <- 1:
		fmt.Println(true)
	default:
		fmt.Println(false)
	}
}

// explore: verdict=ok leaks=0
func twinsMeet() {
	c := make(chan int)
	join(start(2, func() {
		select {
		case c <- 1:
		case <-c:
		}
	})...)
}

// explore --races=false: verdict=panic
func addsDuringWait() {
	var g sync.WaitGroup
	g.Add(1)
	go g.Wait()
	g.Done()
	g.Add(1)
	g.Done()
}

// explore: verdict=ok prints=0|1|2
func anyoneIsLast() {
	barrier := isync.NewBarrier(3)
	var threads sync.WaitGroup
	for me := range 3 {
		threads.Go(func() {
			if barrier.Wait() {
				fmt.Println(me)
			}
		})
	}
	threads.Wait()
}

// Both get through if the first is waiting, or comes between the signals. Otherwise one signal is lost.
//
// explore --all: verdict=deadlock prints=|through
func binarySignals() {
	s := isync.NewBinarySemaphore(0)
	waiters := start(2, s.Wait)
	s.Signal()
	s.Signal()
	join(waiters...)
	fmt.Println("through")
}

// A newcomer that is already in the entry queue gets in ahead of the thread that is signalled.
//
// explore: verdict=assertion
func signalledMonitor() {
	m := isync.NewMonitor(isync.Mesa)
	nonEmpty, items := m.NewCondition(), 0
	start(2, func() {
		m.Enter()
		if items == 0 {
			nonEmpty.Wait()
		}
		items--
		check.Assert(items >= 0, "took an item that was gone")
		m.Leave()
	})
	m.Enter()
	items++
	nonEmpty.Signal()
	m.Leave()
}
