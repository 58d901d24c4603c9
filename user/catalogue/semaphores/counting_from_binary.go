package semaphores

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var countingFromBinary = program.Program{
	Name:    "counting-from-binary",
	Summary: "A counting semaphore made of two binary ones",
	About: `A binary semaphore forgets a signal when it is already at 1, and the obvious
		constructions lose wake-ups in that way. This one is Barz's, and is right. mutex
		guards the count. gate is open only while the count is positive and no thread is
		passing through, so it is never signalled twice.`,
	Params: []program.Param{
		program.Number("permits", 2, 1, 1000, "The count at the start"),
		program.Number("threads", 3, 1, 1000, "Threads that take a permit and give it back"),
		program.Number("rounds", 2, 1, 100_000_000, "Visits by each thread. The explorer loops for ever"),
	},
	Main: runCountingFromBinary,
}

func runCountingFromBinary(args program.Args) {
	permits, rounds := args.Int("permits"), args.Int("rounds")
	count := permits
	mutex := sync.NewBinarySemaphore(1)
	gate := sync.NewBinarySemaphore(1)

	wait := func() {
		gate.Wait()
		mutex.Wait()
		count--
		if count > 0 {
			gate.Signal()
		}
		mutex.Signal()
	}
	signal := func() {
		mutex.Wait()
		count++
		if count == 1 {
			gate.Signal()
		}
		mutex.Signal()
	}

	var story program.Story
	holders, most := 0, 0
	var threads program.Threads
	threads.GoEach(args.Int("threads"), "thread", func(i int) {
		check.Loop(rounds, func() {
			check.Request()
			wait()
			check.Granted()
			check.Atomically(func() {
				holders++
				check.Assert(holders <= permits, "more threads hold a permit than there are permits")
				if !check.Exploring() {
					most = max(most, holders)
				}
			})
			if story.More() {
				check.Logf("thread %d has a permit", i)
			}
			check.Pause()
			check.Atomically(func() { holders-- })
			signal()
		})
	})
	threads.Wait()
	check.Assert(count == permits, "a permit was lost or made up")
	check.Logf("At most %d held a permit at once, and all %d permits are back.", most, count)
}
