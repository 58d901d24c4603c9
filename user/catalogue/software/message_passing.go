package software

import (
	"fmt"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var messagePassing = program.Program{
	Name:    "message-passing",
	Summary: "Store a value, then a flag that says so",
	About: `One thread stores 100 and then raises a flag. The other waits for the flag, and
		must then read 100. Slides often show this failing for want of a fence, but x86
		keeps stores in order, and loads too, so it cannot fail there. It takes a
		machine that reorders stores: explore it with --memory pso.`,
	Params: []program.Param{program.Choice("fence", "no|yes", "Whether a fence parts the two stores, and the two loads")},
	Main:   runMessagePassing,
}

func runMessagePassing(args program.Args) {
	fenced := args.String("fence") == "yes"
	var x sync.Volatile[int]
	var flag sync.Volatile[bool]

	var threads program.Threads
	threads.Go("sender", func() {
		x.Store(100)
		fenceIf(fenced)
		flag.Store(true)
	})
	threads.Go("receiver", func() {
		for !flag.Load() {
		}
		fenceIf(fenced)
		got := x.Load()
		check.Logf("The receiver saw the flag, and then read:")
		fmt.Println(got)
		check.Assert(got == 100, "the flag arrived before the value")
	})
	threads.Wait()
}
