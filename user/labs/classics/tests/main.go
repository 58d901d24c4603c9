// The tests of the classics lab. The grader uses its own copy.
package main

import "interlock/user/labs/kit"

func main() { kit.Main() }

// A scene is some threads, and a log of what they have done.
type scene struct {
	kit.Threads
	log kit.Log
}

// arrive starts a thread, and waits until it and all the others are asleep or have ended.
func (s *scene) arrive(name string, body func()) {
	s.Go(name, body)
	kit.Settle()
}
