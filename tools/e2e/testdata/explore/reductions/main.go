// This program runs the case that its argument names. A comment line that starts with "explore" gives
// flags, and what must be found. Those of sizes.go need the reductions, and the others could fool them.
package main

import (
	"interlock/sched"
	"os"
)

var cases = map[string]func(){}

func main() { cases[os.Args[1]]() }

// start starts n threads that differ in nothing.
func start(n int, body func()) (threads []*sched.Thread) {
	for range n {
		threads = append(threads, sched.Spawn("", body))
	}
	return threads
}

func join(threads ...*sched.Thread) {
	for _, t := range threads {
		t.Join()
	}
}
