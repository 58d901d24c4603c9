package main

import (
	"time"
)

func init() {
	cases["closeAfterSend"] = closeAfterSend
	cases["closeAfterSelect"] = closeAfterSelect
	cases["valueBeforeClose"] = valueBeforeClose
	cases["sleepingReceiver"] = sleepingReceiver
	cases["otherEmptySlot"] = otherEmptySlot
	cases["seesTheClose"] = seesTheClose
	cases["receiveBeforeSend"] = receiveBeforeSend
	cases["bufferAsLock"] = bufferAsLock
}

// pause lets the other threads get ahead, and orders nothing.
func pause() { time.Sleep(10 * time.Millisecond) }

func closeAfterSend() {
	c := make(chan int, 1)
	together(
		func() { defer func() { recover() }(); c <- 1 }, // race
		func() { pause(); close(c) },                    // race
	)
}

func closeAfterSelect() {
	c, never := make(chan int, 1), make(chan int)
	together(func() {
		defer func() { recover() }()
		select { // race
		case c <- 1:
		case <-never:
		}
	}, func() {
		pause()
		close(c) // race
	})
}

func valueBeforeClose() {
	c, n := make(chan int, 1), 0
	c <- 1
	together(
		func() { n++; close(c) },            // race
		func() { pause(); <-c; println(n) }, // race
	)
}

func sleepingReceiver() {
	c, n := make(chan int, 1), 0
	together(
		func() { n++; <-c },                    // race
		func() { pause(); c <- 1; println(n) }, // race
	)
}

func otherEmptySlot() {
	c, n := make(chan struct{}, 2), 0
	together(
		func() { n++; c <- struct{}{} },                 // race
		func() { pause(); c <- struct{}{}; println(n) }, // race
	)
}

func seesTheClose() {
	c, n := make(chan int), 0
	look := func() { <-c; println(n) }
	together(look, func() { pause(); n++; close(c) }, func() { pause(); pause(); look() })
}

func receiveBeforeSend() {
	c, n := make(chan int), 0
	together(func() { n++; <-c }, func() { c <- 1; n++; close(c) })
}

func bufferAsLock() {
	lock, n := make(chan struct{}, 1), 0
	add := func() { lock <- struct{}{}; pause(); n++; <-lock }
	together(add, add, add)
}
