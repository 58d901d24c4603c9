// This program runs the case that its argument names. Each is one that a careless explorer would prove
// right, or would blame in vain. A comment line that starts with "explore" gives flags, and what must be found.
package main

import "os"

var cases = map[string]func(){}

func main() { cases[os.Args[1]]() }
