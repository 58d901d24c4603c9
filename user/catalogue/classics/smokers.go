package classics

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var smokers = program.Program{
	Name:    "smokers",
	Summary: "Waiting for two things, one at a time",
	About: `A cigarette takes tobacco, paper and matches. Each of three smokers has one of
		them, and an agent lays out the other two for one smoker at a time. If each waits
		for his two in turn (naive), two smokers can pick up one each, and all wait for
		ever. The cure is a go-between for each ingredient (pushers), who notes it, and
		wakes the right smoker only when both are on the table.`,
	Params: []program.Param{
		program.Choice("with", "pushers|naive", "Who waits for the ingredients"),
		program.Number("rounds", 1, 1, 10_000_000, "Cigarettes for each smoker"),
	},
	Main: runSmokers,
}

// Smoker k has ingredient k, and lacks the other two.
var ingredients = [3]string{"tobacco", "paper", "matches"}

func runSmokers(args program.Args) {
	rounds := args.Int("rounds")
	var laidOut [3]sync.Semaphore
	for k := range laidOut {
		laidOut[k].SetName(ingredients[k])
	}
	var smoked sync.Semaphore
	var threads program.Threads

	collect := func(k int) {
		laidOut[(k+1)%3].Wait()
		laidOut[(k+2)%3].Wait()
	}
	if args.String("with") == "pushers" {
		var called [3]sync.Semaphore
		var mutex sync.Mutex // Guards onTable.
		var onTable [3]bool
		threads.GoEach(3, "pusher", func(mine int) {
			a, b := (mine+1)%3, (mine+2)%3
			for range 2 * rounds {
				laidOut[mine].Wait()
				mutex.Lock()
				switch {
				case onTable[a]:
					onTable[a] = false
					called[b].Signal()
				case onTable[b]:
					onTable[b] = false
					called[a].Signal()
				default:
					onTable[mine] = true
				}
				mutex.Unlock()
			}
		})
		collect = func(k int) { called[k].Wait() }
	}

	var story program.Story
	meantFor := 0
	for k, has := range ingredients {
		threads.Go("smoker with "+has, func() {
			for range rounds {
				collect(k)
				check.Assert(k == meantFor, "the wrong smoker has the ingredients")
				if story.More() {
					check.Logf("the smoker with %s smokes", has)
				}
				smoked.Signal()
			}
		})
	}
	threads.Go("agent", func() {
		check.Pause()
		for i := range 3 * rounds {
			meantFor = i % 3
			a, b := (i+1)%3, (i+2)%3
			if story.More() {
				check.Logf("the agent lays out %s and %s", ingredients[a], ingredients[b])
			}
			laidOut[a].Signal()
			laidOut[b].Signal()
			smoked.Wait()
		}
	})
	threads.Wait()
}
