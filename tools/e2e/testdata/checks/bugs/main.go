// This program commits the bug that its argument names. A line that ends in
// "// at NAME" must be among the places of the finding.
package main

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"os"
	gosync "sync"
	"sync/atomic"
	"time"
)

var (
	a, b       sync.Mutex
	ring, pool sync.SpinLock
	table      sync.RWLock
	cache      sync.RWSpinLock
	left       gosync.Mutex
	right      gosync.RWMutex
)

// busy keeps the program alive, so that no deadlock is found by everything standing still.
func busy() {
	go func() {
		for {
			time.Sleep(time.Millisecond)
		}
	}()
}

func awaitBlocked(t *sched.Thread) {
	for t.State() != sched.Blocked {
		time.Sleep(100 * time.Microsecond)
	}
}

func await(flag *atomic.Bool) {
	for !flag.Load() {
	}
}

func inHandler(f func()) {
	var done atomic.Bool
	(&sched.Timer{Do: func() { f(); done.Store(true) }}).Start(sched.Now())
	await(&done)
}

func recurse(n int) int { return recurse(n+1) + 1 } // at overflow

// A call through a wrapper passes through methods that the compiler has written.
type wrapper struct{ gosync.Locker }

var wrapped gosync.Locker

var bugs = map[string]func(){
	"circle": func() {
		busy()
		a.Lock() // at circle
		awaitBlocked(sched.Spawn("rival", func() {
			b.Lock() // at circle
			a.Lock() // at circle
		}))
		b.Lock() // at circle
	},
	"spin-circle": func() {
		var mine, theirs atomic.Bool
		sched.Current().SetAffinity(sched.OnlyCPU(0))
		sched.Spawn("rival", func() {
			sched.Current().SetAffinity(sched.OnlyCPU(1))
			pool.Lock() // at spin-circle
			theirs.Store(true)
			await(&mine)
			ring.Lock() // at spin-circle
		})
		for !theirs.Load() {
			sched.Yield()
		}
		ring.Lock() // at spin-circle
		mine.Store(true)
		pool.Lock() // at spin-circle
	},
	"join-circle": func() {
		busy()
		a.Lock()                       // at join-circle
		sched.Spawn("", a.Lock).Join() // at join-circle
	},
	"reader-circle": func() {
		busy()
		table.RLock() // at reader-circle
		awaitBlocked(sched.Spawn("writer", func() {
			table.Lock() // at reader-circle
		}))
		table.RLock() // at reader-circle
	},
	"monitor-circle": func() {
		busy()
		m := sync.NewMonitor(sync.Mesa)
		ready := m.NewCondition()
		awaitBlocked(sched.Spawn("waiter", func() {
			a.Lock() // at monitor-circle
			m.Enter()
			ready.Wait() // at monitor-circle
		}))
		m.Enter() // at monitor-circle
		ready.Signal()
		a.Lock() // at monitor-circle
	},
	"handler-circle": func() {
		ring.Lock() // at handler-circle
		inHandler(func() {
			ring.Lock() // at handler-circle
		})
	},
	"handler-window": func() {
		// When this listener is told, the lock is taken and the checkers have yet to hear.
		seam.Subscribe(func(seam.Event) { inHandler(ring.Lock) },
			func(op seam.Op, kind seam.Kind) bool { return op == seam.Acquired && kind == seam.SpinLock })
		ring.Lock()
	},
	"go-circle": func() {
		left.Lock() // at go-circle
		awaitBlocked(sched.Spawn("rival", func() {
			right.Lock() // at go-circle
			left.Lock()  // at go-circle
		}))
		right.RLock() // at go-circle
	},
	"go-again": func() {
		left.Lock() // at go-again
		left.Lock() // at go-again
	},
	"go-order": func() {
		left.Lock()   // at go-order
		right.RLock() // at go-order
		right.RUnlock()
		left.Unlock()
		right.Lock() // at go-order
		left.Lock()  // at go-order
		println("still running")
	},
	"go-channel": func() {
		results := make(chan int)
		<-results // at go-channel
	},
	"go-select": func() {
		select {} // at go-select
	},
	"go-cond": func() {
		gosync.NewCond(&left).Wait() // at go-cond
	},
	"sleep-spinlock": func() {
		empty := sync.NewSemaphore(1)
		ring.Lock()  // at sleep-spinlock
		empty.Wait() // at sleep-spinlock
	},
	"send-spinlock": func() {
		queue := make(chan int, 1)
		cache.RLock() // at send-spinlock
		queue <- 1    // at send-spinlock
	},
	"sleep-preemption": func() {
		sched.DisablePreemption()    // at sleep-preemption
		time.Sleep(time.Millisecond) // at sleep-preemption
	},
	"sleep-interrupts": func() {
		sync.DisableInterrupts() // at sleep-interrupts
		left.Lock()              // at sleep-interrupts
	},
	"sleep-handler": func() {
		inHandler(func() {
			a.Lock() // at sleep-handler
		})
	},
	"yield-spinlock": func() {
		ring.Lock()   // at yield-spinlock
		sched.Yield() // at yield-spinlock
	},
	"unlock-other": func() {
		a.Lock() // at unlock-other
		sched.Spawn("thief", func() {
			a.Unlock() // at unlock-other
		}).Join()
	},
	"unlock-mode": func() {
		table.RLock()  // at unlock-mode
		table.Unlock() // at unlock-mode
	},
	"again": func() {
		ring.Lock() // at again
		ring.Lock() // at again
	},
	"upgrade": func() {
		table.RLock() // at upgrade
		table.Lock()  // at upgrade
	},
	"cond": func() {
		sync.NewCond(&a).Wait() // at cond
	},
	"exit": func() {
		sched.Spawn("quitter", func() {
			a.Lock() // at exit
		}).Join()
	},
	"exit-wrapped": func() {
		wrapped = wrapper{wrapper{&a}}
		wrapped.Lock() // at exit-wrapped
	},
	"handler-exit": func() {
		inHandler(func() {
			ring.Lock() // at handler-exit
		})
		time.Sleep(time.Second)
	},
	"count-high": func() {
		sched.DisablePreemption() // at count-high
	},
	"count-low": func() {
		sched.EnablePreemption() // at count-low
	},
	"nil": func() {
		var p *struct{ n int }
		p.n++ // at nil
	},
	"overflow": func() { recurse(0) },
	"hang": func() {
		a.Lock() // at hang
		awaitBlocked(sched.Spawn("waiter", func() {
			a.Lock() // at hang
		}))
		await(new(atomic.Bool))
	},
	// None of this is a bug.
	"allowed": func() {
		left.Lock()
		go left.Unlock()
		left.Lock()
		right.RLock()
		sched.Spawn("", right.RUnlock).Join()
		right.Lock()

		permit, queue := sync.NewSemaphore(0), make(chan int, 1)
		saved := ring.LockIRQ()
		permit.Signal()
		permit.TryWait()
		select {
		case queue <- 1:
		default:
		}
		ring.UnlockIRQ(saved)

		outer := sync.DisableInterrupts()
		sync.DisableInterrupts()
		sync.RestoreInterrupts(outer)

		done, changed := false, gosync.NewCond(&pool) // The wait gives the spinlock up first.
		pool.Lock()
		go func() { pool.Lock(); done = true; pool.Unlock(); changed.Signal() }()
		for !done {
			changed.Wait()
		}
		pool.Unlock()
	},
}

// modes are the columns of Linux's self-test: how to lock, to unlock, and to initialise.
var modes = map[string][3]func(){
	"spin":        {ring.Lock, ring.Unlock, func() { ring = sync.SpinLock{} }},
	"write":       {cache.Lock, cache.Unlock, func() { cache = sync.RWSpinLock{} }},
	"read":        {cache.RLock, cache.RUnlock, func() { cache = sync.RWSpinLock{} }},
	"mutex":       {a.Lock, a.Unlock, func() { a = sync.Mutex{} }},
	"rwsem-write": {table.Lock, table.Unlock, func() { table = sync.RWLock{} }},
	"rwsem-read":  {table.RLock, table.RUnlock, func() { table = sync.RWLock{} }},
}

func main() {
	if len(os.Args) == 2 {
		bugs[os.Args[1]]()
		return
	}
	mode := modes[os.Args[2]]
	mode[0]()
	if os.Args[1] == "unlock-twice" {
		mode[1]()
	} else {
		mode[2]()
	}
	mode[1]()
}
