package main

import (
	"context"
	"fmt"
	"interlock/sched"
	"log"
	"sync"
	"time"
)

func init() {
	cases["laterTimerWins"], cases["tickOrDeadline"], cases["shortTimeoutsMeet"] = laterTimerWins, tickOrDeadline, shortTimeoutsMeet
	cases["expiredNeverMeet"], cases["dueAfterSleep"], cases["dueAfterTwoSleeps"] = expiredNeverMeet, dueAfterSleep, dueAfterTwoSleeps
	cases["notDueAfterShortSleep"], cases["dueAfterLaterTimer"], cases["setLateIsNotDue"] = notDueAfterShortSleep, dueAfterLaterTimer, setLateIsNotDue
	cases["dueAfterTicks"], cases["dueAfterAnothersSleep"], cases["pollsAreBounded"] = dueAfterTicks, dueAfterAnothersSleep, pollsAreBounded
	cases["pollsForEver"], cases["eitherReadsFirst"], cases["heldUp"] = pollsForEver, eitherReadsFirst, heldUp
	cases["waitsForTheClock"], cases["timeoutOfAContext"], cases["bareRange"] = waitsForTheClock, timeoutOfAContext, bareRange
	cases["ticksAreInOrder"], cases["logs"], cases["dueStaysDue"], cases["resetCountsAnew"] = ticksAreInOrder, logs, dueStaysDue, resetCountsAnew
	cases["twoCasesOnOneChannel"], cases["manyPolledTimers"] = twoCasesOnOneChannel, manyPolledTimers
}

const ms = time.Millisecond

func poll(c <-chan time.Time) {
	select {
	case <-c:
		fmt.Println("due")
	default:
		fmt.Println("pending")
	}
}

// explore: verdict=ok prints=long|short assumptions=0
func laterTimerWins() {
	short, long := time.After(ms), time.After(time.Hour)
	select {
	case <-short:
		fmt.Println("short")
	case <-long:
		fmt.Println("long")
	}
}

// explore: verdict=ok prints=done assumptions=0
// explore --deep: verdict=ok prints=done
func tickOrDeadline() {
	ticks, end := time.Tick(3*ms), time.After(time.Minute)
	for {
		select {
		case <-ticks:
		case <-end:
			fmt.Println("done")
			return
		}
	}
}

func meet(a, b <-chan time.Time) {
	c := make(chan int)
	go func() {
		select {
		case <-c:
		case <-a:
		}
	}()
	select {
	case c <- 1:
		fmt.Println("met")
	case <-b:
		fmt.Println("missed")
	}
}

// explore: verdict=ok prints=met|missed
func shortTimeoutsMeet() {
	a, b := time.After(100*time.Microsecond), time.After(100*time.Microsecond)
	_ = time.Now()
	meet(a, b)
}

// explore: verdict=ok prints=missed assumptions=0
func expiredNeverMeet() {
	a, b := time.After(ms), time.After(ms)
	time.Sleep(2 * ms)
	meet(a, b)
}

// explore: verdict=ok prints=due assumptions=0
// explore --reduce=false: verdict=ok prints=due
func dueAfterSleep() {
	c := time.After(10 * ms)
	time.Sleep(10 * ms)
	poll(c)
}

// explore: verdict=ok prints=due
func dueAfterTwoSleeps() {
	c := time.After(10 * ms)
	time.Sleep(6 * ms)
	<-time.After(6 * ms)
	poll(c)
}

// The two sleeps may overlap.
//
// explore: verdict=ok prints=due|pending
func notDueAfterShortSleep() {
	c := time.After(10 * ms)
	var sleepers sync.WaitGroup
	sleepers.Go(func() { time.Sleep(6 * ms) })
	sleepers.Go(func() { time.Sleep(6 * ms) })
	sleepers.Wait()
	poll(c)
}

// explore: verdict=ok prints=due
func dueAfterLaterTimer() {
	short, long := time.After(ms), time.After(time.Second)
	<-long
	poll(short)
}

// The thread may be held up between the two calls.
//
// explore: verdict=ok prints=due|pending
func setLateIsNotDue() {
	long, short := time.After(time.Second), time.After(ms)
	<-long
	poll(short)
}

// explore: verdict=ok prints=due
func dueAfterTicks() {
	c, ticks := time.After(25*ms), time.Tick(10*ms)
	<-ticks
	<-ticks
	<-ticks
	poll(c)
}

// explore: verdict=ok prints=due
func dueAfterAnothersSleep() {
	c, done := time.After(ms), make(chan bool)
	time.AfterFunc(2*ms, func() { close(done) })
	<-done
	poll(c)
}

// explore: verdict=ok prints=due|pending
func resetCountsAnew() {
	t := time.NewTimer(ms)
	time.Sleep(2 * ms)
	t.Reset(3 * ms)
	time.Sleep(2 * ms)
	poll(t.C)
}

// explore: verdict=ok prints=0|1|2|3
func pollsAreBounded() {
	end := time.After(25 * ms)
	for n := 0; ; n++ {
		select {
		case <-end:
			fmt.Println(n)
			return
		default:
			time.Sleep(10 * ms)
		}
	}
}

// Each round leaves a timer behind as garbage.
//
// explore: verdict=ok ends=false
func pollsForEver() {
	for {
		poll(time.After(time.Hour))
	}
}

// explore: verdict=incomplete
func manyPolledTimers() {
	var timers [13]<-chan time.Time
	for i := range timers {
		timers[i] = time.After(time.Hour)
	}
	for _, c := range timers {
		poll(c)
	}
}

// explore: verdict=ok prints=false|true assumptions=1
func eitherReadsFirst() {
	var a time.Time
	var other sync.WaitGroup
	other.Go(func() { a = time.Now() })
	b := time.Now()
	other.Wait()
	fmt.Println(b.After(a))
}

// explore: verdict=panic
func heldUp() {
	start := time.Now()
	if time.Since(start) > time.Second {
		panic("too slow")
	}
}

// explore: verdict=ok prints=over assumptions=1
func waitsForTheClock() {
	for end := time.Now().Add(5 * time.Second); time.Now().Before(end); {
	}
	fmt.Println("over")
}

// explore: verdict=ok prints=true
func dueStaysDue() {
	moment := sched.Deadline(sched.Second)
	sched.Sleep(sched.Second)
	fmt.Println(sched.Due(moment))
}

// explore: verdict=ok prints=context_canceled|context_deadline_exceeded assumptions=0
func timeoutOfAContext() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	cancel()
	fmt.Println(ctx.Err())
}

// explore: verdict=ok assumptions=0 ends=false
func bareRange() {
	for range time.Tick(time.Second) {
		fmt.Println("tick")
	}
}

// explore: verdict=ok prints=true
func ticksAreInOrder() {
	ticks := time.Tick(time.Second)
	first, second := <-ticks, <-ticks
	fmt.Println(second.Sub(first) >= time.Second)
}

// explore: verdict=ok outcomes=1 assumptions=1
func logs() {
	log.Print("one")
	log.Print("two")
}

// The receiver takes a value only from a select that is already asleep.
//
// explore: verdict=ok prints=1|2|3|none
func twoCasesOnOneChannel() {
	c := make(chan int)
	go func() {
		select {
		case c <- 1:
		case c <- 2:
		case c <- 3:
		}
	}()
	select {
	case n := <-c:
		fmt.Println(n)
	default:
		fmt.Println("none")
	}
}
