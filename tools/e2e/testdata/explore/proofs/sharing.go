package main

import (
	"bufio"
	"fmt"
	"interlock/sched"
	isync "interlock/sync"
	"interlock/user/check"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

func init() {
	cases["publishedByGo"], cases["publishedByTimer"], cases["publishedAtomically"] = publishedByGo, publishedByTimer, publishedAtomically
	cases["recycledSlot"], cases["twoHandlers"], cases["countsThreads"], cases["seesAThreadEnd"] = recycledSlot, twoHandlers, countsThreads, seesAThreadEnd
	cases["ownGuard"], cases["twoGuards"], cases["afterEmptySleep"], cases["chainOfThreads"] = ownGuard, twoGuards, afterEmptySleep, chainOfThreads
	cases["storeBuffering"], cases["fullBuffer"], cases["wideVolatile"] = storeBuffering, fullBuffer, wideVolatile
	cases["finalizer"], cases["input"], cases["asksForCPUs"] = finalizer, input, asksForCPUs
}

// warmUp runs some threads to their end, so that what follows is part of the search.
func warmUp(threads int) {
	for range threads {
		sched.Spawn("", func() {}).Join()
	}
}

// explore: verdict=data-race prints=1|2
func publishedByGo() {
	warmUp(1)
	total := 0
	other := sched.Spawn("", func() { total++ })
	total++
	other.Join()
	fmt.Println(total)
}

// explore: verdict=data-race
func publishedByTimer() {
	warmUp(1)
	total := new(int)
	timer := &sched.Timer{Do: func() { *total++ }}
	timer.Start(0)
	*total++
}

var mailbox *int

// explore: verdict=data-race
func publishedAtomically() {
	reader := sched.Spawn("", func() {
		var p *int
		check.Atomically(func() { p = mailbox })
		if p != nil {
			*p++
		}
	})
	var p *int
	check.Atomically(func() {
		p = new(int)
		mailbox = p
	})
	*p++
	reader.Join()
}

var scribble int

// The second thread gets the place of the first, which has ended unseen.
//
// explore: verdict=data-race
func recycledSlot() {
	warmUp(20)
	go func() { scribble = 1 }()
	runtime.Gosched()
	go func() { scribble = 2 }()
	time.Sleep(time.Second)
}

// explore: verdict=data-race
func twoHandlers() {
	warmUp(20)
	time.AfterFunc(ms, func() { scribble = 1 })
	time.AfterFunc(time.Hour, func() { scribble = 2 })
	time.Sleep(time.Second)
}

// explore: verdict=ok prints=1|2
func countsThreads() {
	var finished sync.WaitGroup
	finished.Go(func() {})
	finished.Wait()
	fmt.Println(runtime.NumGoroutine())
}

// explore: verdict=ok prints=exited|running
func seesAThreadEnd() {
	s := isync.NewSemaphore(0)
	t := sched.Spawn("", s.Signal)
	s.Wait()
	fmt.Println(t.State())
}

// explore: verdict=ok prints=ab|ba
func ownGuard() {
	var guard sched.Guard
	order := ""
	note := func(letter string) {
		guard.Lock()
		order += letter
		guard.Unlock()
	}
	warmUp(1)
	other := sched.Spawn("", func() { note("a") })
	note("b")
	other.Join()
	fmt.Println(order)
}

// explore: verdict=data-race
func twoGuards() {
	var guards [2]sched.Guard
	var threads sync.WaitGroup
	for i := range guards {
		threads.Go(func() {
			guards[i].Lock()
			scribble++
			guards[i].Unlock()
		})
	}
	threads.Wait()
}

var word int32

// explore: verdict=data-race
func afterEmptySleep() {
	go func() {
		time.Sleep(0)
		atomic.StoreInt32(&word, 1)
	}()
	fmt.Println(word)
}

// explore: verdict=ok
func chainOfThreads() { go chainOfThreads() }

func raiseAndLook(stores int) {
	var flags [2]isync.Volatile[bool]
	var padding [2][4]isync.Volatile[bool]
	var threads sync.WaitGroup
	for me := range 2 {
		threads.Go(func() {
			flags[me].Store(true)
			for i := range stores - 1 {
				padding[me][i].Store(true)
			}
			flags[1-me].Load()
		})
	}
	threads.Wait()
}

// explore: verdict=ok assumptions=1
// explore --memory tso: verdict=ok assumptions=0
func storeBuffering() { raiseAndLook(1) }

// explore --memory tso: verdict=ok assumptions=1
func fullBuffer() { raiseAndLook(5) }

// explore --memory tso: verdict=ok assumptions=1
func wideVolatile() {
	var pair isync.Volatile[[2]int]
	go pair.Store([2]int{1, 1})
	pair.Load()
}

// explore: verdict=ok assumptions=1
func finalizer() { runtime.SetFinalizer(new([64]byte), func(*[64]byte) { panic("collected") }) }

// explore: verdict=ok assumptions=1
func input() { bufio.NewScanner(os.Stdin).Scan() }

// explore: verdict=ok assumptions=1
// explore --cpus 3: verdict=ok assumptions=0 prints=3
func asksForCPUs() { fmt.Println(runtime.NumCPU()) }
