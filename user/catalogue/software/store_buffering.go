package software

import (
	"fmt"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var storeBuffering = program.Program{
	Name:    "store-buffering",
	Summary: "Each stores and then loads, yet both read 0",
	About: `Each of two threads stores 1 in its own flag, and then loads the other's. In any
		interleaving one store comes first, so they cannot both read 0. On x86 they can:
		a store waits in its CPU's store buffer while the load goes ahead. This is the
		one reordering that x86 allows, and what breaks Peterson's lock. A run repeats
		the trial until it strikes, which needs two x86 cores that really run in
		parallel. Exploring with --memory tso finds it on any host.`,
	Params: []program.Param{program.Choice("fence", "no|yes", "Whether a fence parts the store from the load")},
	Main:   runStoreBuffering,
}

func runStoreBuffering(args program.Args) {
	fenced := args.String("fence") == "yes"
	var flag [2]struct {
		sync.Volatile[int]
		_ [56]byte // A cache line each, so that one store need not wait for the other.
	}
	var read [2]int

	trials := check.Collide(func(i int) {
		flag[i].Store(1)
		fenceIf(fenced)
		read[i] = flag[1-i].Load()
	}, func() (again bool) {
		flag[0].Store(0)
		flag[1].Store(0)
		return read != [2]int{0, 0}
	})

	check.Logf("In trial %d, the last, the threads read:", trials)
	fmt.Println(read[0], read[1])
	check.Assert(read != [2]int{0, 0}, "both threads read 0, so a load passed an earlier store")
}
