package classics

import (
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
	"strconv"
)

var philosophers = program.Program{
	Name:    "philosophers",
	Summary: "Five diners, five chopsticks, and two to a meal",
	About: `Each philosopher needs the chopsticks on both sides. If all reach left first
		(naive), each can hold one and wait for ever. The circle cannot close if odd and
		even reach opposite ways (asymmetric), or if at most n-1 sit down (seats), and
		with FIFO semaphores nobody starves then. Taking both at once, by AND-wait (and)
		or in a monitor (monitor), never deadlocks either, but it can starve: two
		neighbours may take turns so that the one between them never eats.`,
	Params: []program.Param{
		program.Choice("strategy", "asymmetric|naive|seats|and|monitor", "How they pick up chopsticks"),
		program.Number("n", 5, 2, 200, "Philosophers. Under the explorer the default is 4"),
		program.Number("rounds", 2, 1, 100_000_000, "Meals for each. The explorer loops for ever"),
	},
	Tour: []string{"strategy=naive", "strategy=asymmetric rounds=1"},
	Main: runPhilosophers,
}

// A table is one strategy: it returns the manners of philosopher i.
type table func(i int) (pickUp, putDown func())

func runPhilosophers(args program.Args) {
	n, rounds := args.Int("n"), args.Int("rounds")
	if check.Exploring() && !args.Given("n") {
		n = 4
	}
	var seat table
	switch args.String("strategy") {
	case "naive":
		seat = leftFirst(layChopsticks(n))
	case "asymmetric":
		seat = oddLeftFirst(layChopsticks(n))
	case "seats":
		seat = oneSeatShort(layChopsticks(n))
	case "and":
		seat = bothAtOnce(layChopsticks(n))
	case "monitor":
		seat = inMonitor(n)
	}

	var story program.Story
	eating := make([]bool, n)
	var threads program.Threads
	threads.GoEach(n, "philosopher", func(i int) {
		pickUp, putDown := seat(i)
		check.Loop(rounds, func() {
			check.Request()
			pickUp()
			check.Granted()
			check.Atomically(func() {
				eating[i] = true
				check.Assert(!eating[(i+n-1)%n] && !eating[(i+1)%n], "two neighbours are eating")
			})
			if story.More() {
				check.Logf("philosopher %d eats", i)
			}
			check.Pause()
			check.Atomically(func() { eating[i] = false })
			putDown()
		})
	})
	threads.Wait()
	check.Logf("All %d have eaten, and no two neighbours at once.", n)
}

// Chopstick i lies to the left of philosopher i, and the next to the right.
type chopsticks []*sync.Semaphore

func layChopsticks(n int) chopsticks {
	c := make(chopsticks, n)
	for i := range c {
		c[i] = sync.NewSemaphore(1)
		c[i].SetName("chopstick " + strconv.Itoa(i))
	}
	return c
}

func (c chopsticks) beside(i int) (left, right *sync.Semaphore) { return c[i], c[(i+1)%len(c)] }

func oneByOne(first, second *sync.Semaphore) (pickUp, putDown func()) {
	pickUp = func() {
		first.Wait()
		check.Pause()
		second.Wait()
	}
	putDown = func() {
		first.Signal()
		second.Signal()
	}
	return pickUp, putDown
}

func leftFirst(c chopsticks) table {
	return func(i int) (pickUp, putDown func()) { return oneByOne(c.beside(i)) }
}

func oddLeftFirst(c chopsticks) table {
	return func(i int) (pickUp, putDown func()) {
		left, right := c.beside(i)
		if i%2 == 1 {
			return oneByOne(left, right)
		}
		return oneByOne(right, left)
	}
}

func oneSeatShort(c chopsticks) table {
	seats := sync.NewSemaphore(len(c) - 1)
	return func(i int) (pickUp, putDown func()) {
		take, leave := oneByOne(c.beside(i))
		pickUp = func() {
			seats.Wait()
			take()
		}
		putDown = func() {
			leave()
			seats.Signal()
		}
		return pickUp, putDown
	}
}

func bothAtOnce(c chopsticks) table {
	return func(i int) (pickUp, putDown func()) {
		left, right := c.beside(i)
		return func() { sync.AndWait(left, right) }, func() { sync.AndSignal(left, right) }
	}
}

func inMonitor(n int) table {
	const thinking, hungry, eating = 0, 1, 2
	monitor := sync.NewMonitor(sync.Hoare)
	state := make([]uint8, n)
	self := make([]*sync.Condition, n)
	for i := range self {
		self[i] = monitor.NewCondition()
	}
	test := func(i int) {
		if state[(i+n-1)%n] != eating && state[i] == hungry && state[(i+1)%n] != eating {
			state[i] = eating
			self[i].Signal()
		}
	}
	return func(i int) (pickUp, putDown func()) {
		pickUp = func() {
			monitor.Enter()
			state[i] = hungry
			test(i)
			if state[i] != eating {
				self[i].Wait()
			}
			monitor.Leave()
		}
		putDown = func() {
			monitor.Enter()
			state[i] = thinking
			test((i + n - 1) % n)
			test((i + 1) % n)
			monitor.Leave()
		}
		return pickUp, putDown
	}
}
