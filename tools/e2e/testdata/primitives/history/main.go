// This program records what four threads, one on each CPU, do to one object. Its
// arguments are the kind of object, and `sound` or `broken`. It prints a line for
// each operation: the thread, when it began and ended, its name, and its value.
package main

import (
	"fmt"
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"os"
	"sync/atomic"
)

const (
	threads = 4
	rounds  = 100
	brief   = 50 * sched.Microsecond
)

var clock atomic.Int64

type operation struct {
	began, ended int64
	name         string
	value        int
}

// A client is one thread, with its own log.
type client struct {
	id  int
	log []operation
}

// record runs an operation, and returns its value.
func (c *client) record(name string, do func() int) int {
	began := clock.Add(1)
	value := do()
	c.log = append(c.log, operation{began, clock.Add(1), name, value})
	return value
}

// always and maybe record operations whose value is 1 for success.
func (c *client) always(name string, do func()) { c.record(name, func() int { do(); return 1 }) }

func (c *client) maybe(name string, try func() bool) bool {
	return c.record(name, func() int {
		if try() {
			return 1
		}
		return 0
	}) == 1
}

// acquire takes something by its plain, try or timed form, and releases it if that succeeded.
func (c *client) acquire(name string, wait func(), try func() bool, timed func(sched.Duration) bool, release func()) {
	forms := []func() bool{func() bool { wait(); return true }, try, func() bool { return timed(brief) }}
	if c.maybe(name, forms[seam.Random()%3]) {
		sched.Sleep(sched.Duration(seam.Random()%2) * brief)
		c.always("un"+name, release)
	}
}

// A subject's opening is run by one thread alone, and is sure to expose the broken variant.
type subject struct{ opening, round func(*client) }

// semaphore has 2 permits, or 3 if it is broken.
func semaphore(broken bool) subject {
	s := sync.NewSemaphore(2)
	if broken {
		s.Signal()
	}
	return subject{
		opening: func(c *client) {
			taken := 0
			for c.maybe("take", s.TryWait) {
				taken++
			}
			for range taken {
				c.always("untake", s.Signal)
			}
		},
		round: func(c *client) { c.acquire("take", s.Wait, s.TryWait, s.WaitFor, s.Signal) },
	}
}

// rwlock, if it is broken, has readers that take some other lock.
func rwlock(policy sync.Policy, broken bool) subject {
	w := sync.NewRWLock(policy)
	r := w
	if broken {
		r = sync.NewRWLock(policy)
	}
	return subject{
		opening: func(c *client) {
			c.always("write", w.Lock)
			if c.maybe("read", r.TryRLock) {
				c.always("unread", r.RUnlock)
			}
			c.always("unwrite", w.Unlock)
		},
		round: func(c *client) {
			if seam.Random()%3 == 0 {
				c.acquire("write", w.Lock, w.TryLock, w.LockFor, w.Unlock)
			} else {
				c.acquire("read", r.RLock, r.TryRLock, r.RLockFor, r.RUnlock)
			}
		},
	}
}

func main() {
	broken := os.Args[2] == "broken"
	s := map[string]subject{
		"semaphore":        semaphore(broken),
		"phase-fair":       rwlock(sync.PhaseFair, broken),
		"prefer-readers":   rwlock(sync.PreferReaders, broken),
		"prefer-writers":   rwlock(sync.PreferWriters, broken),
		"semaphore-buffer": buffer(semaphoreBuffer(&ring{broken: broken})),
		"monitor-buffer":   buffer(monitorBuffer(&ring{broken: broken})),
	}[os.Args[1]]

	var clients [threads]client
	s.opening(&clients[0])
	start, end := sync.NewBarrier(threads), sync.NewBarrier(threads+1)
	for id := range clients {
		go func() {
			clients[id].id = id
			sched.Current().SetAffinity(sched.OnlyCPU(id))
			start.Wait()
			for range rounds {
				s.round(&clients[id])
			}
			end.Wait()
		}()
	}
	end.Wait()
	for _, c := range clients {
		for _, op := range c.log {
			fmt.Println(c.id, op.began, op.ended, op.name, op.value)
		}
	}
}
