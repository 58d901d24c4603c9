// This program runs the case that its argument names. A case is a function in one of the
// other files. If it has a data race, the lines of the two accesses end in "// race".
package main

import (
	"os"
	"sync"
)

var cases = map[string]func(){}

func main() { cases[os.Args[1]]() }

// together runs each function on a thread of its own, and waits for all.
func together(functions ...func()) {
	var group sync.WaitGroup
	for _, f := range functions {
		group.Go(f)
	}
	group.Wait()
}
