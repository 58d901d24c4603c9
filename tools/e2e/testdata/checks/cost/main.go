// This program prints the instructions that the catalogue's bounded buffer takes for each item. Run it on one CPU.
package main

import (
	"fmt"
	"interlock/sched"
	"interlock/user/catalogue"
	"interlock/user/program"
	"os"
)

const nanosecondsPerInstruction = 4

func measure(items int) sched.Duration {
	p, _ := program.Find(catalogue.Groups, "bounded-buffer")
	args, err := p.Parse(append(os.Args[1:], "producers=2", fmt.Sprint("items=", items/2)))
	if err != nil {
		panic(err)
	}
	began := sched.Now()
	p.Main(args)
	return sched.Now() - began
}

func main() {
	const items = 10_000
	// The difference leaves out the start, the end and the program's pauses.
	fmt.Println(int(measure(2*items)-measure(items)) / items / nanosecondsPerInstruction)
}
