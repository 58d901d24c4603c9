package main

import (
	"context"
	"fmt"
	"interlock/user/check"
	"time"
)

func init() {
	for name, f := range map[string]func(){
		"readyCases": readyCases, "withDefault": withDefault, "pipeline": pipeline, "crossedSends": crossedSends,
		"closedTwice": closedTwice, "lateAnswer": lateAnswer, "ticking": ticking, "cancelled": cancelled, "deadline": deadline,
		"bufferIsNoLock": bufferIsNoLock, "channelLock": channelLock, "sleepIsNoOrder": sleepIsNoOrder, "afterFunc": afterFunc,
		"elapsed": elapsed, "blockedForGood": blockedForGood,
	} {
		cases[name] = f
	}
}

// explore: verdict=ok prints=a|b|c
func readyCases() {
	a, b, c := make(chan string, 1), make(chan string, 1), make(chan string, 1)
	a <- "a"
	b <- "b"
	select {
	case s := <-a:
		fmt.Println(s)
	case s := <-b:
		fmt.Println(s)
	case c <- "c":
		fmt.Println(<-c)
	}
}

// explore: verdict=ok prints=got|none
// explore --deep: verdict=ok prints=got|none
func withDefault() {
	c := make(chan int)
	go func() { c <- 1 }()
	select {
	case <-c:
		fmt.Println("got")
	default:
		fmt.Println("none")
	}
}

// explore: verdict=ok prints=14
// explore --memory tso: verdict=ok prints=14
// explore --cpus 1: verdict=ok prints=14
// explore --deep: verdict=ok prints=14
func pipeline() {
	numbers, squares := make(chan int), make(chan int, 1)
	go func() {
		for n := range 4 {
			numbers <- n
		}
		close(numbers)
	}()
	go func() {
		for n := range numbers {
			squares <- n * n
		}
		close(squares)
	}()
	sum := 0
	for n := range squares {
		sum += n
	}
	fmt.Println(sum)
}

// explore: verdict=deadlock
func crossedSends() {
	a, b := make(chan int), make(chan int)
	together(func() { a <- 1; <-b }, func() { b <- 1; <-a })
}

// explore: verdict=panic
func closedTwice() {
	c := make(chan int)
	closeOnce := func() {
		select {
		case <-c:
		default:
			close(c)
		}
	}
	together(closeOnce, closeOnce)
}

// explore: verdict=ok prints=answer|timeout
func lateAnswer() {
	c := make(chan int, 1)
	go func() { c <- 1 }()
	select {
	case <-c:
		fmt.Println("answer")
	case <-time.After(time.Hour):
		fmt.Println("timeout")
	}
}

// explore: verdict=ok prints=3
func ticking() {
	ticker, ticks := time.NewTicker(time.Millisecond), 0
	for ticks < 3 {
		<-ticker.C
		ticks++
	}
	ticker.Stop()
	fmt.Println(ticks)
}

// explore: verdict=ok prints=cancelled|working
func cancelled() {
	ctx, cancel := context.WithCancel(context.Background())
	child, stop := context.WithCancel(ctx)
	defer stop()
	together(cancel, func() {
		if child.Err() != nil {
			fmt.Println("cancelled")
		} else {
			fmt.Println("working")
		}
	})
}

// explore: verdict=ok prints=done|late
func deadline() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	c := make(chan int, 1)
	go func() { c <- 1 }()
	select {
	case <-c:
		fmt.Println("done")
	case <-ctx.Done():
		fmt.Println("late")
	}
}

// explore: verdict=data-race
func bufferIsNoLock() { countUnder(make(chan bool, 2)) }

// explore: verdict=ok prints=2
func channelLock() { countUnder(make(chan bool, 1)) }

func countUnder(lock chan bool) {
	count := 0
	add := func() {
		lock <- true
		count++
		<-lock
	}
	together(add, add)
	fmt.Println(count)
}

// explore: verdict=data-race prints=0|1
func sleepIsNoOrder() {
	x := 0
	go func() { x = 1 }()
	time.Sleep(time.Second)
	fmt.Println(x)
}

// explore: verdict=ok prints=fired|stopped
func afterFunc() {
	fired := make(chan bool)
	if time.AfterFunc(time.Second, func() { fired <- true }).Stop() {
		fmt.Println("stopped")
	} else if <-fired {
		fmt.Println("fired")
	}
}

// explore: verdict=ok
func elapsed() {
	nap := func() {
		start := time.Now()
		time.Sleep(time.Second)
		check.Assert(time.Since(start) >= time.Second, "woke early")
	}
	together(nap, nap)
}

// explore: verdict=deadlock
func blockedForGood() { select {} }
