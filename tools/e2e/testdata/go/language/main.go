// This program must print the same under Interlock as under `go run`.
package main

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"path"
	"reflect"
	"runtime"
	"slices"
	"unsafe"
)

var order = []string{"variable"}

func init() { order = append(order, "init") }

func main() {
	fmt.Println(order)
	runtimeErrors()
	recovering()
	growing()
	mapping()
	iterating()
	reflecting()
	selecting()
	callers()
}

func try(f func()) {
	defer func() {
		r := recover()
		_, isRuntime := r.(runtime.Error)
		fmt.Println(r, isRuntime)
	}()
	f()
}

type point struct{ X, Y int }

func (p point) String() string { return fmt.Sprint("<", p.X, p.Y, ">") }

func (p point) Scaled(by float64, _ [40]int) (float64, string) { return float64(p.X) * by, "scaled" }

//go:noinline
func frameless(p *point) int { return p.Y }

func runtimeErrors() {
	zero, minus, s := 0, -1, make([]int, 2, 4)
	var nothing map[int]int
	var noFunc func()
	var v any = 1.5
	shut := make(chan int)
	close(shut)
	for _, f := range []func(){
		func() { frameless(nil) },
		func() { noFunc() },
		func() { _ = 1 / zero },
		func() { _ = 1 << minus },
		func() { _ = s[zero+2] },
		func() { _ = s[minus] },
		func() { _ = s[:zero+5] },
		func() { _ = s[zero+3:] },
		func() { _ = s[1 : 2 : zero+9] },
		func() { _ = [3]int(s) },
		func() { _ = make([]int, minus) },
		func() { _ = make(chan int, minus) },
		func() { _ = unsafe.Slice(&zero, minus) },
		func() { nothing[1] = 1 },
		func() { _ = v.(int) },
		func() { _ = v.(fmt.Stringer) },
		func() { _ = any(s) == any(s) },
		func() { map[any]int{}[s] = 1 },
		func() { shut <- 1 },
		func() { close(shut) },
		func() { panic(errors.New("mine")) },
	} {
		try(f)
	}
}

func recovering() {
	try(func() {
		defer func() { func() { fmt.Println("too deep:", recover()) }() }()
		defer func() { panic(fmt.Sprint("again after ", recover())) }()
		panic("first")
	})
	fmt.Println(func() (result int) {
		defer func() { result += recover().(int) }()
		for i := range slices.Values([]int{1, 2, 3}) {
			defer func() { result = result*10 + i }()
		}
		panic(1000)
	}())
	done := make(chan string)
	go func() {
		defer func() { done <- fmt.Sprint("exited, recovering ", recover()) }()
		runtime.Goexit()
	}()
	fmt.Println(<-done)
}

var (
	words    []*int
	shortish []int16
)

func growing() {
	var capacities []int
	for range 3000 {
		words, shortish = append(words, nil), append(shortish, 0)
		capacities = append(capacities, cap(words)*10000+cap(shortish))
	}
	fmt.Println(slices.Compact(capacities))
	fmt.Printf("%q %U %v\n", string([]rune{'é', -1, 0x1f600}), []rune("a\xffé"), complex(1, 2)/complex(float64(len(order)), -4))
}

func mapping() {
	numbers, texts, mixed := map[int]int{}, map[string]int{}, map[any]int{}
	for i := range 5000 {
		numbers[i*i], texts[fmt.Sprint(i)], mixed[point{i % 50, 1}], mixed[float64(i%7)] = i, i, i, i
	}
	found := 0
	for i := range 5000 {
		if numbers[i*i] == i && texts[fmt.Sprint(i)] == i {
			found++
		}
	}
	mixed[math.NaN()], mixed[math.NaN()], mixed[math.Copysign(0, -1)] = 1, 2, 3
	fmt.Println(found, len(maps.Clone(mixed)), mixed[0.0], mixed[point{49, 1}])
}

func iterating() {
	next, stop := iter.Pull(func(yield func(int) bool) {
		defer fmt.Println("stopped")
		for i := 1; yield(i); i *= 3 {
		}
	})
	for range 3 {
		fmt.Println(next())
	}
	stop()
	fmt.Println(next())
}

func reflecting() {
	results := reflect.ValueOf(point{3, 4}).MethodByName("Scaled").Call([]reflect.Value{reflect.ValueOf(1.5), reflect.ValueOf([40]int{})})
	fmt.Println(results[0], results[1])
	var swap func([2000]int, string) (string, [2000]int)
	made := reflect.MakeFunc(reflect.TypeOf(swap), func(in []reflect.Value) []reflect.Value { return []reflect.Value{in[1], in[0]} })
	results = made.Call([]reflect.Value{reflect.ValueOf([2000]int{1999: 7}), reflect.ValueOf("first")})
	fmt.Println(results[0], results[1].Index(1999))
	embedding := reflect.StructOf([]reflect.StructField{{Name: "P", Type: reflect.TypeFor[point]()}})
	table := reflect.MakeMap(reflect.MapOf(embedding, reflect.TypeFor[[]int]()))
	table.SetMapIndex(reflect.Zero(embedding), reflect.ValueOf([]int{1}))
	fmt.Printf("%T %v %v\n", table.Interface(), table, reflect.SliceOf(reflect.TypeFor[int]()) == reflect.TypeFor[[]int]())
}

func selecting() {
	a, b, seen := make(chan int, 1), make(chan int, 1), map[string]bool{}
	var never chan int
	for len(seen) < 2 { // Ends only if each ready case can win.
		select {
		case a <- 1:
			seen["a"] = <-a == 1
		case b <- 2:
			seen["b"] = <-b == 2
		case <-never:
			panic("received from a nil channel")
		}
	}
	fmt.Println(seen)
	go func() { b <- 5 }()
	fmt.Println(reflect.Select([]reflect.SelectCase{{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(a)}, {Dir: reflect.SelectRecv, Chan: reflect.ValueOf(b)}}))
}

func callers() {
	defer func() {
		pcs := make([]uintptr, 10)
		for frames, more := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)]), recover() != nil; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			if path.Base(frame.File) == "main.go" {
				fmt.Println(frame.Function, frame.Line)
			}
		}
	}()
	inlined()
}

func inlined() int { return frameless(nil) }
