// This program ends in the way that its argument end=NAME names.
package main

import (
	"errors"
	"fmt"
	"interlock/sched"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"
)

type status int

var (
	sink  []byte
	hoard [][]byte
)

func recurse(n int) int { return recurse(n+1) + 1 } // the recursion

var endings = map[string]func(){
	"panic": func() {
		defer fmt.Println("deferred")
		panic(errors.New("gave up")) // the panic
	},
	"repanic": func() {
		defer func() { panic(status(recover().(int))) }()
		panic(3)
	},
	"nil": func() {
		go func() { fmt.Println(*(*int)(nil)) }() // the nil pointer
		select {}
	},
	"handler": func() {
		defer func() { fmt.Println("the interrupted thread recovered", recover()) }()
		timer := sched.Timer{Do: func() { panic("in a handler") }}
		for timer.Start(0); ; {
		}
	},
	"exit0":  func() { defer fmt.Println("deferred"); os.Exit(0) },
	"exit3":  func() { os.Exit(3) }, // the exit
	"return": func() { go func() { select {} }() },
	"goexit": runtime.Goexit,
	"unlock": func() {
		defer func() { fmt.Println("recovered", recover()) }()
		new(sync.Mutex).Unlock()
	},
	"ticker": func() {
		ticker, timer, never := time.NewTicker(time.Millisecond), time.NewTimer(time.Hour), make(chan int)
		<-ticker.C
		<-never // the wait
		timer.Stop()
	},
	"recursion": func() { recurse(0) },
	"threads": func() {
		for {
			go func() { select {} }()
		}
	},
	"printing": func() {
		for line := strings.Repeat("x", 4000); ; {
			fmt.Println(line)
		}
	},
	"hoarding": func() {
		for {
			hoard = append(hoard, make([]byte, 1000)) // the hoard
		}
	},
	"huge": func() { sink = make([]byte, 1<<40) },
	"churn": func() {
		var stats runtime.MemStats
		for size := 1; stats.TotalAlloc < 2<<30; size = size*7%(20<<20) + 1 {
			sink = make([]byte, size)
			runtime.ReadMemStats(&stats)
		}
	},
}

func main() { endings[strings.TrimPrefix(os.Args[1], "end=")]() }
