// This program must print the same under Interlock as under `go run`.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math/big"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"
	"text/tabwriter"
	"time"
	"unique"
	"weak"
)

func main() {
	text()
	locks()
	conditions()
	timers()
	garbage()
}

func text() {
	flags := flag.NewFlagSet("library", flag.ExitOnError)
	wait := flags.Duration("wait", 0, "how long")
	fmt.Println(flags.Parse([]string{"-wait", "90s"}), *wait)
	log.New(os.Stdout, "", log.Lshortfile).Print("here")

	var decoded struct{ Names map[string][]float64 }
	err := json.Unmarshal([]byte(`{"Names":{"é":[1e3,-0.5]}}`), &decoded)
	encoded, _ := json.Marshal(decoded)
	fmt.Printf("%v %#v %s\n", err, decoded, encoded)

	table := tabwriter.NewWriter(os.Stdout, 0, 8, 1, '.', 0)
	fmt.Fprintf(table, "%v\t%v\n", regexp.MustCompile(`(\w+)@(\w+)`).FindStringSubmatch("to ann@home"), new(big.Int).MulRange(1, 30))
	fmt.Fprintf(table, "%v\t%v\n", rand.New(rand.NewChaCha8([32]byte{1})).Perm(5), time.Unix(1e9, 0).UTC().Format(time.RFC850))
	table.Flush()
	fmt.Println(bufio.NewScanner(os.Stdin).Scan(), unique.Make("a"+fmt.Sprint(1)) == unique.Make("a1"))
}

func locks() {
	var (
		group         sync.WaitGroup
		mutex         sync.Mutex
		shared        sync.RWMutex
		table         sync.Map
		last          atomic.Value
		count, a, b   int
		torn, started atomic.Int32
	)
	first := sync.OnceValue(func() int32 { runtime.Gosched(); return started.Add(1) })
	for id := range 6 {
		group.Go(func() {
			table.Store(id, first())
			for range 200 {
				mutex.Lock()
				seen := count
				runtime.Gosched()
				count = seen + 1
				mutex.Unlock()

				shared.Lock()
				a++
				runtime.Gosched()
				b++
				shared.Unlock()
				shared.RLock()
				if a != b {
					torn.Add(1)
				}
				shared.RUnlock()
				last.Store("stored")
			}
		})
	}
	group.Wait()
	fmt.Println(table.Load(5))
	fmt.Println(count, a, torn.Load(), last.Load(), table.CompareAndDelete(0, int32(1)), table.CompareAndSwap(0, nil, 1))

	mutex.Lock()
	group.Go(mutex.Unlock) // Go's mutex has no owner.
	group.Wait()
	fmt.Println(mutex.TryLock(), mutex.TryLock(), shared.TryRLock(), shared.TryRLock(), shared.TryLock())
}

func conditions() {
	var group sync.WaitGroup
	changed, turn := sync.NewCond(new(sync.Mutex)), 0
	for id := 4; id >= 0; id-- {
		group.Go(func() {
			changed.L.Lock()
			defer changed.L.Unlock()
			for turn != id {
				changed.Wait()
			}
			fmt.Print(id, " ")
			turn++
			changed.Broadcast()
		})
	}
	group.Wait()
	fmt.Println()
}

func timers() {
	began := time.Now()
	ticker := time.NewTicker(time.Millisecond)
	fmt.Println((<-ticker.C).Before(<-ticker.C), time.Since(began) >= 2*time.Millisecond)
	ticker.Stop()

	timer := time.NewTimer(time.Hour)
	time.AfterFunc(time.Millisecond, func() { timer.Reset(0) })
	<-timer.C
	fmt.Println(timer.Reset(0))
	time.Sleep(time.Millisecond)
	fmt.Println(timer.Stop(), len(timer.C), time.AfterFunc(time.Hour, func() {}).Stop())

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	select {
	case <-timer.C:
		fmt.Println("a stopped timer fired")
	case <-ctx.Done():
		fmt.Println(ctx.Err())
	}
}

// garbage asks only that most objects die, since a conservative collector may keep a few.
func garbage() {
	const objects = 100
	finalized, cleaned := make(chan int, objects), make(chan int, objects)
	var pointers []weak.Pointer[[8]int]
	for range objects {
		object := &[8]int{7: 1}
		runtime.SetFinalizer(object, func(o *[8]int) { finalized <- o[7] })
		runtime.AddCleanup(new([8]int), func(n int) { cleaned <- n }, 1)
		pointers = append(pointers, weak.Make(new([8]int)))
	}
	kept := pointers[objects-1].Value()
	runtime.GC()
	sum, gone := 0, 0
	for range objects / 2 {
		sum += <-finalized + <-cleaned
	}
	for _, p := range pointers {
		if p.Value() == nil {
			gone++
		}
	}
	fmt.Println(sum, gone > objects/2, pointers[objects-1].Value() == kept)
}
