// Programs whose verdicts depend on the model of time. The argument chooses one.
package main

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"
)

const ms = time.Millisecond

var cases = map[string]func(){
	"shorterWins": func() {
		done := make(chan bool, 1)
		go func() { time.Sleep(10 * ms); done <- true }()
		select {
		case <-done:
		case <-time.After(16 * ms):
			panic("too slow")
		}
	},
	"equalsRace": func() {
		var all sync.WaitGroup
		all.Add(2)
		time.AfterFunc(5*ms, func() { fmt.Print("a"); all.Done() })
		go func() { time.Sleep(2 * ms); time.Sleep(3 * ms); fmt.Print("b"); all.Done() }()
		all.Wait()
	},
	"exact": func() {
		start := time.Now()
		ctx, cancel := context.WithTimeout(context.Background(), 35*ms)
		defer cancel()
		ticks := time.NewTicker(10 * ms)
		for {
			select {
			case at := <-ticks.C:
				fmt.Print(at.Sub(start), " ")
			case <-ctx.Done():
				fmt.Print(time.Since(start))
				return
			}
		}
	},
	"watchdog": func() {
		time.AfterFunc(time.Second, func() { fmt.Print("late"); panic("stuck") })
		time.Sleep(ms)
	},
	"lateLeak": func() {
		done := make(chan bool)
		go func() { time.Sleep(20 * ms); done <- true }()
		select {
		case <-done:
		case <-time.After(10 * ms):
		}
	},
	"ticksOn": func() {
		go func() {
			for range time.Tick(ms) {
			}
		}()
	},
	"wrongAnyway": func() {
		count, done := 0, make(chan bool)
		go func() { time.Sleep(ms); count++; done <- true }()
		time.Sleep(ms)
		count++
		<-done
	},
}

func main() { cases[os.Args[1]]() }
