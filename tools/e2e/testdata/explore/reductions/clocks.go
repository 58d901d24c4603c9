package main

import (
	"context"
	"interlock/user/check"
	"math/rand"
	"sync"
	"time"
)

// The cases here can tell how long something took, in ways that are easy to overlook.

func init() {
	cases["napBesideTimer"], cases["laterDeadline"], cases["missingDone"] = napBesideTimer, laterDeadline, missingDone
}

// explore: verdict=assertion
func napBesideTimer() {
	timer := time.NewTimer(time.Second)
	time.Sleep(time.Duration(rand.Intn(3)) * time.Second)
	select {
	case <-timer.C:
	default:
		check.Assert(false, "the nap was shorter than the timer")
	}
}

func deadline() time.Time {
	ctx, cancel := context.WithTimeout(context.Background(), time.Hour)
	defer cancel()
	when, _ := ctx.Deadline()
	return when
}

// explore --max-states=500: verdict=assertion
func laterDeadline() {
	first := deadline()
	time.Sleep(time.Millisecond)
	check.Assert(!deadline().After(first), "the second deadline is later")
}

// explore: verdict=ok assumptions=1
func missingDone() {
	go func() {
		for {
			time.Sleep(time.Second)
			println("still here")
		}
	}()
	var group sync.WaitGroup
	group.Add(2)
	go group.Done()
	group.Wait()
}
