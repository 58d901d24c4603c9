// This program runs the case that its argument names. Each comment line that
// starts with "explore" gives flags, and what exploring with them must find.
package main

import "os"

var cases = map[string]func(){}

func main() { cases[os.Args[1]]() }

// together runs each function as a thread, and waits for them all.
func together(bodies ...func()) {
	done := make(chan bool, len(bodies))
	for _, body := range bodies {
		go func() {
			body()
			done <- true
		}()
	}
	for range bodies {
		<-done
	}
}
