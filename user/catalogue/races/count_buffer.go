package races

import (
	"interlock/sched"
	"interlock/user/check"
	"interlock/user/program"
)

var countBuffer = program.Program{
	Name:    "count-buffer",
	Summary: "A shared count fills every slot, and races",
	About: `To use all N slots, this buffer keeps a count of its items. But now producer and
		consumer write the same variable, and count++ beside count-- can lose an
		update. With a count too high the consumer takes an item twice. With one too
		low an item is overwritten, or waited for in vain.`,
	Params: []program.Param{
		program.Number("slots", 2, 1, 1000, "Size of the buffer"),
		program.Number("items", 3, 1, 10_000_000, "Items to pass"),
	},
	Main: runCountBuffer,
}

func runCountBuffer(args program.Args) {
	n, items := args.Int("slots"), args.Int("items")
	buffer := make([]int, n)
	count := 0

	var story program.Story
	held := 0 // What count should be.
	change := func(delta int) {
		register := count
		check.Linger()
		if story.More() {
			check.Logf("%s loaded count = %d, and stores %d", sched.Current().Name(), register, register+delta)
		}
		check.Atomically(func() {
			held += delta
			check.Assert(register+delta == held, "an update was lost: count is no longer the number of items")
		})
		count = register + delta
	}

	var threads program.Threads
	threads.Go("producer", func() {
		for item, in := 1, 0; item <= items; item, in = item+1, (in+1)%n {
			for count == n {
				sched.Yield()
			}
			buffer[in] = item
			change(+1)
		}
	})
	threads.Go("consumer", func() {
		for due, out := 1, 0; due <= items; due, out = due+1, (out+1)%n {
			for count == 0 {
				sched.Yield()
			}
			check.Assert(buffer[out] == due, "an item was lost, repeated or out of order")
			change(-1)
		}
	})
	threads.Wait()
	check.Logf("All %d items arrived, since no two updates overlapped this time.", items)
}
