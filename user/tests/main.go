// Tests is the program behind `interlock test`: the tests that need the real
// kernel under them. The host runs it on each number of CPUs, under each
// preemption model. Every file adds its own tests.
package main

import (
	"interlock/user/ktap"
	"os"
)

var tests []ktap.Test

func add(name string, run func(t *ktap.T)) { tests = append(tests, ktap.Test{Name: name, Run: run}) }

func main() {
	pattern := ""
	if len(os.Args) > 1 {
		pattern = os.Args[1]
	}
	ktap.Run(pattern, tests)
}
