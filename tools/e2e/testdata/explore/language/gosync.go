package main

import (
	"fmt"
	"interlock/user/check"
	"runtime"
	"sync"
	"sync/atomic"
)

func init() {
	for name, f := range map[string]func(){
		"addTooLate": addTooLate, "groupGo": groupGo, "once": once, "doubleChecked": doubleChecked, "condIf": condIf, "condFor": condFor,
		"readTwice": readTwice, "writeUnderRead": writeUnderRead, "tryLock": tryLock, "syncMap": syncMap, "value": value, "pool": pool,
		"spinOnAtomic": spinOnAtomic, "spinOnPlain": spinOnPlain, "spinInVain": spinInVain, "emptyLoop": emptyLoop, "loopBeside": loopBeside,
		"printsForEver": printsForEver, "unlockTwice": unlockTwice, "oppositeOrder": oppositeOrder, "nobodySetsTheFlag": nobodySetsTheFlag,
	} {
		cases[name] = f
	}
}

// explore --races=false: verdict=ok prints=0|1
func addTooLate() {
	var group sync.WaitGroup
	var n atomic.Int32
	go func() {
		group.Add(1)
		n.Add(1)
		group.Done()
	}()
	group.Wait()
	fmt.Println(n.Load())
}

// explore: verdict=ok prints=3
// explore --deep: verdict=ok prints=3
func groupGo() {
	var group sync.WaitGroup
	var n atomic.Int32
	for range 3 {
		group.Go(func() { n.Add(1) })
	}
	group.Wait()
	fmt.Println(n.Load())
}

// explore: verdict=ok
// explore --deep: verdict=ok
func once() {
	var o sync.Once
	n := 0
	use := func() {
		o.Do(func() { n++ })
		check.Assert(n == 1, "not once")
	}
	together(use, use)
}

// explore: verdict=data-race
func doubleChecked() {
	var mutex sync.Mutex
	var made *int
	get := func() {
		if made == nil {
			mutex.Lock()
			if made == nil {
				made = new(int)
			}
			mutex.Unlock()
		}
	}
	together(get, get)
}

// explore: verdict=assertion
func condIf() { takeItems(false) }

// explore: verdict=ok
func condFor() { takeItems(true) }

func takeItems(again bool) {
	cond, items := sync.NewCond(new(sync.Mutex)), 0
	take := func() {
		cond.L.Lock()
		for items == 0 {
			cond.Wait()
			if !again {
				break
			}
		}
		items--
		check.Assert(items >= 0, "took what was not there")
		cond.L.Unlock()
	}
	together(take, take, func() {
		for range 2 {
			cond.L.Lock()
			items++
			cond.Signal()
			cond.L.Unlock()
		}
	})
}

// explore: verdict=deadlock
func readTwice() {
	var l sync.RWMutex
	together(func() { l.RLock(); l.RLock(); l.RUnlock(); l.RUnlock() }, func() { l.Lock(); count++; l.Unlock() })
}

// explore: verdict=data-race
func writeUnderRead() {
	var l sync.RWMutex
	add := func() { l.RLock(); count++; l.RUnlock() }
	together(add, add)
}

// explore: verdict=ok prints=6|7
func tryLock() {
	var mutex sync.Mutex
	add := func() {
		if mutex.TryLock() {
			count++
			mutex.Unlock()
		}
	}
	together(add, add)
	fmt.Println(count)
}

// explore: verdict=ok prints=1|2
func syncMap() {
	var m sync.Map
	together(func() { m.LoadOrStore("k", 1) }, func() { m.LoadOrStore("k", 2) })
	winner, _ := m.Load("k")
	fmt.Println(winner)
}

// explore: verdict=ok prints=<nil>|new
func value() {
	var v atomic.Value
	together(func() { v.Store("new") }, func() { fmt.Println(v.Load()) })
}

// explore: verdict=ok
func pool() {
	p := sync.Pool{New: func() any { return new(int) }}
	use := func() {
		n := p.Get().(*int)
		*n++
		p.Put(n)
	}
	together(use, use)
}

// explore: verdict=ok prints=6
// explore --cpus 1: verdict=ok prints=6
func spinOnAtomic() {
	var ready atomic.Bool
	go func() { count++; ready.Store(true) }()
	for !ready.Load() {
		runtime.Gosched()
	}
	fmt.Println(count)
}

var flag bool

// explore: verdict=data-race prints=seen
func spinOnPlain() {
	go func() { flag = true }()
	for !flag {
	}
	fmt.Println("seen")
}

// explore: verdict=no-progress
func nobodySetsTheFlag() {
	together(func() { count++ }, func() {
		for !flag {
		}
	})
}

// explore: verdict=no-progress
func spinInVain() {
	var a, b atomic.Bool
	wait := func(mine, other *atomic.Bool) func() {
		return func() {
			for mine.Store(true); other.Load(); {
			}
			mine.Store(false)
		}
	}
	together(wait(&a, &b), wait(&b, &a))
}

// explore: verdict=no-progress
func emptyLoop() {
	for {
	}
}

// explore: verdict=ok prints=done
func loopBeside() {
	go emptyLoop()
	fmt.Println("done")
}

// explore: verdict=ok outcomes=0
func printsForEver() {
	ping, pong := make(chan int), make(chan int)
	go func() {
		for {
			pong <- <-ping
		}
	}()
	for {
		ping <- 1
		fmt.Println(<-pong)
	}
}

// explore: verdict=panic
func unlockTwice() {
	var mutex sync.Mutex
	mutex.Lock()
	together(mutex.Unlock, mutex.Unlock)
}

// explore: verdict=deadlock
func oppositeOrder() {
	var a, b sync.Mutex
	together(func() { a.Lock(); b.Lock(); b.Unlock(); a.Unlock() }, func() { b.Lock(); a.Lock(); a.Unlock(); b.Unlock() })
}
