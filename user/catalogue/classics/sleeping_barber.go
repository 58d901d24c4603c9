package classics

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var sleepingBarber = program.Program{
	Name:    "sleeping-barber",
	Summary: "One barber, and a few chairs to wait in",
	About: `The barber sleeps until a customer comes. A customer takes a chair if one is
		free, and otherwise leaves. The danger is a lost wake-up: the barber sees an empty
		room just as a customer sees a busy barber, and both sleep. Semaphores remember
		their signals, so that cannot happen, and every customer is served or turned
		away, exactly once.`,
	Params: []program.Param{
		program.Number("chairs", 2, 1, 1000, "Chairs in the waiting room"),
		program.Number("customers", 4, 1, 5000, "Customers. Under the explorer the default is 3"),
	},
	Main: runSleepingBarber,
}

func runSleepingBarber(args program.Args) {
	chairs, n := args.Int("chairs"), args.Int("customers")
	if check.Exploring() && !args.Given("customers") {
		n = 3
	}
	customers := sync.NewSemaphore(0) // How many wait.
	barber := sync.NewSemaphore(0)    // He calls the next one.
	finished := sync.NewSemaphore(0)
	paid := sync.NewSemaphore(0)
	mutex := sync.NewSemaphore(1) // Guards the two below.
	waiting, turnedAway := 0, 0

	var story program.Story
	haircuts, served := 0, 0
	var staff, public program.Threads
	staff.Go("barber", func() {
		for {
			customers.Wait()
			mutex.Wait()
			if waiting == 0 { // Closing time.
				mutex.Signal()
				return
			}
			waiting--
			barber.Signal()
			mutex.Signal()
			check.Pause()
			haircuts++
			finished.Signal()
			paid.Wait()
		}
	})
	public.GoEach(n, "customer", func(i int) {
		mutex.Wait()
		if waiting == chairs {
			turnedAway++
			if story.More() {
				check.Logf("customer %d finds no chair, and leaves", i)
			}
			mutex.Signal()
			return
		}
		waiting++
		customers.Signal()
		mutex.Signal()
		barber.Wait()
		finished.Wait()
		served++
		check.Assert(served == haircuts, "a haircut went to two customers, or to none")
		if story.More() {
			check.Logf("customer %d has had a haircut", i)
		}
		paid.Signal()
	})
	public.Wait()
	customers.Signal() // It wakes the barber to an empty room.
	staff.Wait()

	check.Logf("%d served and %d turned away, of %d.", served, turnedAway, n)
	check.Assert(served+turnedAway == n, "a customer was neither served nor turned away")
}
