package main

import (
	"fmt"
	isync "interlock/sync"
	"interlock/user/check"
	"sync"
	"time"
)

func init() {
	cases["rollerCoaster"], cases["pool"], cases["meetings"], cases["chatter"] = rollerCoaster, pool, meetings, chatter
	cases["printingTicker"], cases["fewPrints"] = printingTicker, fewPrints
}

// explore: verdict=ok most=500
func rollerCoaster() {
	const seats, rides = 4, 3
	board, full, leave, mutex := isync.NewSemaphore(0), isync.NewSemaphore(0), isync.NewSemaphore(0), isync.NewSemaphore(1)
	aboard := 0
	riders := start(seats*rides, func() {
		board.Wait()
		mutex.Wait()
		aboard++
		if aboard == seats {
			aboard = 0
			full.Signal()
		}
		mutex.Signal()
		leave.Wait()
	})
	for range rides {
		for range seats {
			board.Signal()
		}
		full.Wait()
		for range seats {
			leave.Signal()
		}
	}
	join(riders...)
}

// explore: verdict=ok prints=12 most=3000
func pool() {
	jobs, results := make(chan int), make(chan int, 1)
	var workers sync.WaitGroup
	for range 4 {
		workers.Go(func() {
			for job := range jobs {
				results <- 2 * job
			}
		})
	}
	go func() {
		for job := range 4 {
			jobs <- job
		}
		close(jobs)
		workers.Wait()
		close(results)
	}()
	total := 0
	for result := range results {
		total += result
	}
	fmt.Println(total)
}

// explore: verdict=ok most=1500
func meetings() {
	barrier, leaders := isync.NewBarrier(6), 0
	join(start(6, func() {
		for range 2 {
			if barrier.Wait() {
				check.Atomically(func() { leaders++ })
			}
		}
	})...)
	check.Assert(leaders == 2, "each round has one last thread")
}

func talk(threads, lines int) {
	var m sync.Mutex
	var talkers sync.WaitGroup
	for me := range threads {
		talkers.Go(func() {
			for range lines {
				print(me)
				time.Sleep(time.Second)
				m.Lock()
				m.Unlock()
			}
		})
	}
	talkers.Wait()
}

// explore: verdict=ok outcomes=200 most=5000
func chatter() { talk(5, 3) }

// It is large enough for the search to try joining its prints, and has to go back.
//
// explore --without releases,sleeps: verdict=ok outcomes=1680
func fewPrints() { talk(3, 3) }

// explore: verdict=ok outcomes=200 most=100
func printingTicker() {
	stop := make(chan bool)
	go func() {
		for ticks := time.Tick(time.Second); ; {
			select {
			case <-ticks:
				print("tick")
			case <-stop:
				return
			}
		}
	}()
	stop <- true
}
