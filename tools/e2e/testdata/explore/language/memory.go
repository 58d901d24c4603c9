package main

import (
	"container/list"
	"fmt"
	"interlock/user/check"
	"os"
	"runtime"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
)

func init() {
	for name, f := range map[string]func(){
		"counter": counter, "sharedMap": sharedMap, "lockedMap": lockedMap, "appending": appending, "tornPair": tornPair,
		"neighbours": neighbours, "garbage": garbage, "sharedList": sharedList, "sharedBuilder": sharedBuilder, "copying": copying,
		"nilOnOneSchedule": nilOnOneSchedule, "recovered": recovered, "exits": exits, "lines": lines, "recursion": recursion,
		"leftBehind": leftBehind, "libraries": libraries, "goexit": goexit, "floats": floats, "zeroing": zeroing, "boxed": boxed,
	} {
		cases[name] = f
	}
}

var count = 5

// explore: verdict=data-race prints=4|5|6
// explore --races=false: verdict=ok prints=4|5|6
// explore --memory tso: verdict=data-race prints=4|5|6
// explore --cpus 1: verdict=data-race prints=4|5|6
func counter() {
	together(func() { count++ }, func() { count-- })
	fmt.Println(count)
}

// explore: verdict=data-race
func sharedMap() {
	m := map[string]int{}
	together(func() { m["a"] = 1 }, func() { _ = m["b"] })
}

// explore: verdict=ok prints=map[a:2_b:1]
func lockedMap() {
	var mutex sync.Mutex
	m := map[string]int{}
	add := func(key string) func() {
		return func() {
			mutex.Lock()
			defer mutex.Unlock()
			m[key]++
		}
	}
	together(add("a"), add("b"), add("a"))
	fmt.Println(m)
}

// explore: verdict=data-race prints=1|2
func appending() {
	var s []int
	together(func() { s = append(s, 1) }, func() { s = append(s, 2) })
	fmt.Println(len(s))
}

// explore --races=false: verdict=assertion
func tornPair() {
	p := &struct{ a, b int }{}
	together(func() { p.a = 1; p.b = 1 }, func() { check.Assert(p.a == p.b, "torn") })
}

// explore: verdict=ok prints=[1_2_3]
// explore --memory pso: verdict=ok prints=[1_2_3]
func neighbours() {
	var b [3]byte
	together(func() { b[0] = 1 }, func() { b[1] = 2 }, func() { b[2] = 3 })
	fmt.Println(b)
}

// explore: verdict=ok
func garbage() {
	c := make(chan *[]int, 1)
	go func() {
		for {
			c <- &[]int{1, 2, 3}
		}
	}()
	for {
		check.Assert(len(*<-c) == 3, "damaged")
	}
}

// explore: finds=data-race
func sharedList() {
	l := list.New()
	together(func() { l.PushBack(1) }, func() { l.PushBack(2) })
}

// explore: finds=data-race
func sharedBuilder() {
	var b strings.Builder
	together(func() { b.WriteString("a") }, func() { b.WriteString("b") })
}

// explore: verdict=data-race
func copying() {
	s := make([]int, 8)
	together(func() { copy(s, []int{1, 2, 3, 4, 5}) }, func() { count = s[3] })
}

// explore: verdict=data-race
func zeroing() {
	s := make([]int, 8)
	together(func() { clear(s) }, func() { count = s[3] })
}

// explore: verdict=data-race prints=0|1
func boxed() {
	p := &struct{ a, b, c, d, e int }{}
	var seen fmt.Stringer
	together(func() { p.c = 1 }, func() { seen = five(*p) })
	fmt.Println(seen)
}

type five struct{ a, b, c, d, e int }

func (f five) String() string { return fmt.Sprint(f.c) }

// explore: verdict=panic
func nilOnOneSchedule() {
	var p atomic.Pointer[int]
	together(func() { p.Store(new(int)) }, func() { *p.Load() = 1 })
}

// explore: verdict=ok prints=1|recovered
func recovered() {
	var divisor atomic.Int32
	together(func() { divisor.Store(1) }, func() {
		defer func() {
			if recover() != nil {
				fmt.Println("recovered")
			}
		}()
		fmt.Println(1 / divisor.Load())
	})
}

// explore --all: verdict=panic prints=bad|good
func exits() {
	var bad atomic.Bool
	go bad.Store(true)
	if bad.Load() {
		fmt.Println("bad")
		os.Exit(3)
	}
	fmt.Println("good")
	os.Exit(0)
}

// explore: verdict=ok outcomes=6
func lines() {
	together(func() { fmt.Println("a"); fmt.Println("b") }, func() { println("c"); fmt.Fprintln(os.Stderr, "d") })
}

func depth(n int) int {
	if n == 0 {
		return count
	}
	return depth(n-1) + 1
}

// explore: verdict=panic
func recursion() { together(func() { depth(-1) }, func() { depth(10) }) }

// explore: verdict=ok outcomes=3
func leftBehind() {
	go fmt.Println("a")
	fmt.Println("b")
}

// explore: verdict=ok outcomes=2
func libraries() {
	work := func(words ...string) func() {
		return func() {
			sort.Strings(words)
			fmt.Printf("%q %6.2f %v\n", strings.ToUpper(strings.Join(words, ",")), 1.5, struct{ N int }{1})
		}
	}
	together(work("b", "a"), work("d", "c"))
}

// explore: verdict=ok prints=deferred
func goexit() {
	done := make(chan bool)
	go func() {
		defer close(done)
		defer fmt.Println("deferred")
		runtime.Goexit()
	}()
	<-done
}

// explore: verdict=data-race prints=1.5|2|2.5|3
func floats() {
	x := 1.0
	together(func() { x *= 2 }, func() { x += 0.5 })
	fmt.Println(x)
}
