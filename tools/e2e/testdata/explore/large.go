// Programs with too many states to search. The argument names one.
package main

import (
	"os"
	"sync"
	"sync/atomic"
	"time"
)

var (
	group   sync.WaitGroup
	forks   [10]sync.Mutex
	tickets atomic.Int64
	flag    atomic.Bool
	flags   [8]atomic.Bool
	head    *node
)

type node struct{ next *node }

var programs = map[string]func(){
	"table": func() {
		for i := range forks {
			group.Go(func() { dine(i) })
		}
	},
	"late": func() {
		for range 2 {
			group.Go(func() {
				for range 10_000 {
					tickets.Add(1)
				}
			})
		}
		group.Wait()
		panic("the last round is over")
	},
	"hundred": func() {
		for range 100 {
			group.Go(func() { tickets.Store(tickets.Load() + 1) })
		}
		group.Wait()
		if tickets.Load() != 100 {
			panic("a deposit was lost")
		}
	},
	"tall": func() {
		for range 40 {
			go func() { select {} }()
		}
		group.Go(func() { climb(300) })
	},
	"counter": func() {
		go idle()
		for {
			tickets.Add(1)
		}
	},
	"local": func() {
		go idle()
		for n := 1; n > 0; n++ {
			flag.Store(true) // counts
		}
	},
	"list": func() {
		go idle()
		for range 150 {
			head = &node{head} // links
			flag.Store(true)
		}
	},
	"recursion": func() {
		go idle()
		descend(150)
	},
	"clock": func() {
		go idle()
		for !time.Now().IsZero() {
		}
	},
	"orders": func() {
		for i := range flags {
			group.Go(func() {
				flags[i].Store(true)
				flags[i].Store(false)
			})
		}
	},
}

func main() {
	programs[os.Args[1]]()
	group.Wait()
}

func dine(seat int) {
	left, right := &forks[seat], &forks[(seat+1)%len(forks)]
	for range 5 {
		left.Lock()
		right.Lock()
		right.Unlock()
		left.Unlock()
	}
}

func idle() { flag.Load() }

func descend(depth int) {
	flag.Store(true)
	if depth > 0 {
		descend(depth - 1)
	}
}

// climb takes a kilobyte of stack for each level.
func climb(levels int) byte {
	var room [1024]byte
	if levels > 0 {
		room[levels] = climb(levels - 1)
	}
	return room[levels/2]
}
