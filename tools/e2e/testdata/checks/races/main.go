// This program shares variables in many ways. With the argument "racy", the lines
// that end in "// race NAME" race on NAME, and no others do. With "clean", none does.
package main

import (
	"bytes"
	"container/list"
	"context"
	"fmt"
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"iter"
	"maps"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	gosync "sync"
	"sync/atomic"
	"time"
)

// together runs each function on a thread of its own, and waits for them.
func together(bodies ...func()) {
	var group gosync.WaitGroup
	for _, body := range bodies {
		group.Go(body)
	}
	group.Wait()
}

func twice(body func()) { together(body, body) }

// later gives another thread time to go first, and orders nothing.
func later() { time.Sleep(2 * time.Millisecond) }

type buffer struct {
	slots [4]int
	count int32
	flag  [2]bool
}

var (
	global buffer
	sink   int
	kept   any
)

func racy() {
	x, y := 0, 0
	var small [3]uint8
	b, rows, ages, p, queue := &buffer{}, make([]buffer, 3), map[string]int{}, new(int), list.New()
	var mixed int64
	twice(func() {
		x++                   // race x
		y = 1                 // race y
		small[2] = 1          // race small[2]
		b.count++             // race b.count
		rows[2].slots[1] = 1  // race rows[2].slots[1]
		ages["Ada"] = 36      // race ages
		*p = 3                // race *p
		global.flag[1] = true // race global.flag[1]
		queue.Init()          // race queue
	})
	together(func() {
		atomic.AddInt64(&mixed, 1) // race mixed
	}, func() {
		mixed = 4 // race mixed
	})
	sink = x + y
	racyInTheRuntime()

	var locks [2]sync.SpinLock
	var guarded int
	together(func() { locks[0].Lock(); guarded++; locks[0].Unlock() }, // race guarded
		func() { locks[1].Lock(); guarded++; locks[1].Unlock() }) // race guarded

	var rw sync.RWLock
	var underRead int
	twice(func() { rw.RLock(); underRead++; rw.RUnlock() }) // race underRead

	var printed int
	twice(func() { fmt.Print(""); printed++; fmt.Print("") }) // race printed

	var late int
	done := make(chan struct{}, 1)
	other := make(chan struct{}, 1)
	together(func() { late = 1; done <- struct{}{} }, // race late
		func() { later(); other <- struct{}{}; <-other; late = 2 }) // race late

	var ticks int
	fired := sync.NewSemaphore(0)
	timer := &sched.Timer{Do: func() { ticks++; fired.Signal() }} // race ticks
	timer.Start(sched.Deadline(sched.Millisecond))
	sched.DisablePreemption()
	ticks++ // race ticks
	sched.EnablePreemption()
	fired.Wait()

	var orphan int
	go func() { orphan = 1 }() // race orphan
	later()
	together(func() { orphan = 2 }) // race orphan
	_, _ = &late, &orphan
}

// racyInTheRuntime makes accesses that the compiler leaves to the runtime or the library.
func racyInTheRuntime() {
	var (
		text   strings.Builder
		output bytes.Buffer
	)
	dice := rand.New(rand.NewPCG(1, 2))
	twice(func() {
		text.WriteByte('x') // race text
		output.Reset()      // race output
		dice.IntN(6)        // race dice
	})

	word, boxed, sent, prices := make([]byte, 4), new(buffer), buffer{}, map[int]int{1: 1}
	together(func() {
		word[1] = 1     // race word[1]
		boxed.count = 1 // race boxed.count
		sent.count = 1  // race sent.count
		prices[2] = 2   // race prices
	}, func() {
		kept = string(word)          // race word[1]
		kept = *boxed                // race boxed.count
		make(chan buffer, 1) <- sent // race sent.count
		kept = maps.Clone(prices)    // race prices
	})
}

// handOff checks that what comes before send happens before what follows receive.
func handOff(send, receive func()) {
	data := 0
	together(func() { data = 1; send() }, func() { receive(); data++ })
}

func exclude(lock, unlock func()) {
	data := 0
	twice(func() {
		lock()
		data++
		unlock()
		later()
		lock()
		data++
		unlock()
	})
}

func spinUntil(done func() bool) func() {
	return func() {
		for !done() {
			sched.Yield()
		}
	}
}

func cleanLocks() {
	for _, l := range []gosync.Locker{
		new(sync.SpinLock), new(sync.TASLock), new(sync.SwapLock), new(sync.CASLock), new(sync.TicketLock), new(sync.RWSpinLock),
		new(sync.Mutex), new(sync.RecursiveMutex), new(sync.RWLock), new(gosync.Mutex), new(gosync.RWMutex),
	} {
		exclude(l.Lock, l.Unlock)
	}
	section, monitor, java, slot := new(sync.CriticalSection), sync.NewMonitor(sync.Hoare), new(sync.JavaMonitor), make(chan struct{}, 1)
	exclude(section.Enter, section.Leave)
	exclude(monitor.Enter, monitor.Leave)
	exclude(java.Enter, java.Leave)
	exclude(func() { slot <- struct{}{} }, func() { <-slot })
	var flag sync.AtomicInt
	exclude(spinUntil(func() bool { return !flag.TestAndSet() }), func() { flag.Store(0) })

	var rw gosync.RWMutex
	data := 0
	read := func() { rw.RLock(); _ = fmt.Sprint(data); rw.RUnlock() }
	together(read, func() { rw.Lock(); data++; rw.Unlock() }, read)

	if sched.CPUs() == 1 {
		var saved sync.InterruptState
		exclude(sched.DisablePreemption, sched.EnablePreemption)
		exclude(func() { s := sync.DisableInterrupts(); saved = s }, func() { sync.RestoreInterrupts(saved) })
	}
	var perCPU [32]int
	twice(func() { sched.DisablePreemption(); perCPU[sched.CPU()]++; sched.EnablePreemption() })
	twice(func() { check.Atomically(func() { data++ }) })
}

func cleanSignals() {
	s, binary, spinning, event := sync.NewSemaphore(0), sync.NewBinarySemaphore(0), sync.NewSpinSemaphore(0), sync.NewEvent(sync.AutoReset)
	completion, barrier, timer := new(sync.Completion), sync.NewBarrier(2), sync.NewTimer(sync.AutoReset)
	handOff(s.Signal, s.Wait)
	handOff(func() { sync.AndSignal(s) }, func() { sync.WaitAny(event, s) })
	handOff(binary.Signal, binary.Wait)
	handOff(spinning.Signal, spinUntil(spinning.TryWait))
	handOff(event.Set, event.Wait)
	handOff(completion.Complete, completion.Wait)
	handOff(func() { barrier.Wait() }, func() { barrier.Wait() })
	handOff(func() { timer.Start(0) }, timer.Wait)

	for _, pause := range [][2]func(){{later, func() {}}, {func() {}, later}} {
		unbuffered, buffered, closed := make(chan int), make(chan int, 2), make(chan int)
		handOff(func() { pause[0](); unbuffered <- 1 }, func() { pause[1](); <-unbuffered })
		handOff(func() { pause[0](); <-unbuffered }, func() { pause[1](); unbuffered <- 1 })
		handOff(func() { pause[0](); buffered <- 1 }, func() {
			pause[1]()
			select {
			case <-buffered:
			case <-unbuffered:
			}
		})
		handOff(func() { pause[0](); close(closed) }, func() { pause[1](); <-closed })
	}

	var (
		volatile sync.Volatile[bool]
		number   atomic.Int32
		pointer  atomic.Pointer[int]
		value    atomic.Value
		shared   gosync.Map
	)
	handOff(func() { volatile.Store(true) }, spinUntil(volatile.Load))
	handOff(func() { number.Add(1) }, spinUntil(func() bool { return number.CompareAndSwap(1, 2) }))
	handOff(func() { pointer.Store(new(int)) }, spinUntil(func() bool { return pointer.Load() != nil }))
	handOff(func() { value.Store(1) }, spinUntil(func() bool { return value.Load() != nil }))
	handOff(func() { shared.Store(1, 1) }, spinUntil(func() bool { _, ok := shared.Load(1); return ok }))
	ctx, cancel := context.WithCancel(context.Background())
	handOff(cancel, spinUntil(func() bool { return ctx.Err() != nil }))
	handOff(func() { time.AfterFunc(time.Microsecond, s.Signal) }, s.Wait)
	handOff(func() { (&sched.Timer{Do: s.Signal}).Start(sched.Now()) }, s.Wait)

	data := 0
	var once gosync.Once
	twice(func() { once.Do(func() { later(); data = 1 }); _ = fmt.Sprint(data) })
	sched.Spawn("", func() { data++ }).Join()
	next, stop := iter.Pull(func(yield func(int) bool) { data++; yield(0); data++ })
	next()
	data++
	stop()

	sleeper := sched.Spawn("", func() { sched.PrepareToBlock(seam.Wakeup, nil); sched.Block(); data++ })
	spinUntil(func() bool { return sleeper.State() == sched.Blocked })()
	data++
	sched.Wake(sleeper)
	sleeper.Join()
}

func cleanMemory() {
	var pair [2]byte
	together(func() { pair[0]++ }, func() { pair[1]++ })
	twice(func() { // The collector hands one thread's garbage to the other.
		for range 4 {
			for range 200 {
				b := new(buffer)
				runtime.KeepAlive(fmt.Sprint(&b.count))
				b.count++
			}
			runtime.GC()
			later()
		}
	})
	for range 2500 { // More threads than there are lanes, a few at a time.
		twice(func() { _ = fmt.Sprint(pair[0]) })
		pair[0]++
	}
}

func cleanHandlers() {
	var lock sync.SpinLock
	locked, masked, fired := 0, 0, sync.NewSemaphore(0)
	sched.Current().SetAffinity(sched.OnlyCPU(0))
	timer := &sched.Timer{Do: func() { masked++; lock.Lock(); locked++; lock.Unlock(); fired.Signal() }}
	timer.Start(sched.Deadline(sched.Millisecond))
	for range 2 {
		saved := lock.LockIRQ()
		locked++
		lock.UnlockIRQ(saved)
		saved = sync.DisableInterrupts()
		masked++
		sync.RestoreInterrupts(saved)
		later()
	}
	fired.Wait()
}

func main() {
	switch os.Args[1] {
	case "racy":
		racy()
	case "clean":
		cleanLocks()
		cleanSignals()
		cleanMemory()
		cleanHandlers()
	case "masked": // Right on one CPU only.
		total := 0
		add := func(cpu int) func() {
			return func() {
				sched.Current().SetAffinity(sched.OnlyCPU(cpu % sched.CPUs()))
				saved := sync.DisableInterrupts()
				total++
				sync.RestoreInterrupts(saved)
			}
		}
		together(add(0), add(1))
	case "large":
		words := make([]int, 1<<19)
		for i := range words {
			words[i] = i
		}
	case "crowd":
		gate := make(chan int)
		for range 2100 {
			go func() { <-gate }()
		}
	}
}
