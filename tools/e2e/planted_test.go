package e2e

import (
	"fmt"
	"strings"
	"testing"

	"interlock/tools/report"
)

// primitiveBugs are for the explorer to find, each in a case of testdata/explore/primitives.
var primitiveBugs = []struct {
	name      string // A star marks those that a short test hunts.
	bug       Bug
	exploring string
	finds     report.Verdict
}{
	{
		"*a wake-up lost between unlock and block",
		Bug{"sched", "WaitQueue.Sleep", "unlock()", "…; if BUG { PrepareToBlock(seam.Wakeup, nil) }"}, "permits", "deadlock",
	},
	{
		"a lock that a handler takes leaves interrupts on",
		Bug{"sync", "SpinLock.LockIRQ", "HoldCPU()", "if BUG { arch.EnableInterrupts() }; …"}, "lockAgainstHandler", "deadlock",
	},
	{
		"*a mutex sleeps without looking again",
		Bug{"sync", "Mutex.wait", "owner =", "seen := SELF.owner(); …; if BUG && seen != nil { owner = seen }"}, "mutex", "deadlock",
	},
	{
		"a guard leaves interrupts on",
		Bug{"sched", "Guard.Lock", "hadInterrupts =", "…; if BUG && SELF.hadInterrupts { arch.EnableInterrupts() }"}, "signalFromHandler", "deadlock",
	},
	{
		"a semaphore drops its guard between the test and the sleep",
		Bug{"sync", "Semaphore.Wait", "Sleep()", "if BUG { SELF.guard.Unlock(); SELF.guard.Lock() }; …"}, "semaphore", "deadlock",
	},
	{
		"a signal counts outside the guard",
		Bug{"sync", "Semaphore.Signal", "value++", "if BUG { SELF.guard.Unlock() }; …; if BUG { SELF.guard.Lock() }"}, "semaphore", "deadlock",
	},
	{
		"*a waiter that times out stays counted",
		Bug{"sync", "Semaphore.waitOrGiveUp", "value++", "if !BUG { … }"}, "timedSemaphore", "assertion",
	},
	{
		"a signal that races a timeout is dropped",
		Bug{"sync", "Semaphore.waitUntil", "waitOrGiveUp()", "… && !(BUG && sched.Due(deadline))"}, "timedSemaphore", "assertion",
	},
	{
		"a mutex wakes its heir before it hands over",
		Bug{"sync", "Mutex.handOver", "setOwner()", "if BUG && heir != nil { sched.Wake(heir) }; …"}, "mutex", "misuse",
	},
	{
		"*a condition unlocks before it joins the queue",
		Bug{"sync", "Cond.Wait", "enqueue()", "if BUG { SELF.lock.takeBack(SELF.lock.giveUp()) }; …"}, "cond", "deadlock",
	},
	{
		"a broadcast wakes only one",
		Bug{"sync", "Cond.Broadcast", "WakeAll()", "if BUG { SELF.waiters.WakeOne() } else { … }"}, "broadcast", "deadlock",
	},
	{
		"a writer forgets the readers",
		Bug{"sync", "RWLock.write", "admitted =", "…; if BUG { admitted = SELF.writer == nil }"}, "phaseFair", "data-race",
	},
	{
		"a writer that gives up strands the readers",
		Bug{"sync", "RWLock.write", "admit()", "if !BUG { … }"}, "timedWriter", "deadlock",
	},
	{
		"a select prepares to block after its guards drop",
		Bug{"kernel/std/channel", "Selection.sleep", "unlock()", "…; if BUG { sched.PrepareToBlock(seam.Wakeup, nil) }"}, "rendezvous", "deadlock",
	},
}

// switchBugs each break one thing that switchAway expects of its caller.
var switchBugs = []struct {
	says string
	bug  Bug
	cpus string
}{
	{"with interrupts on", Bug{"sched", "runQueues.reschedule", "switchAway()", "if BUG { arch.EnableInterrupts() }; …"}, "1"},
	{"without the run queue's lock", Bug{"sched", "runQueues.reschedule", "switchAway()", "if BUG { q.lock.Unlock() }; …"}, "1"},
	{"on the run queue of another CPU", Bug{"sched", "runQueues.reschedule", "q =", "…; if BUG { q = &queues[1-q.cpu] }"}, "2"},
	{"by a thread that is still marked as running", Bug{"sched", "runQueues.reschedule", "push()", "if !BUG { … }"}, "1"},
	{"by an interrupt handler", Bug{"sched", "Timer.fire", "Do()", "…; if BUG { active.reschedule(Current()) }"}, "1"},
}

// withSwitch returns a program that first switches on the bug whose number is its last argument. 0 is none.
func withSwitch(t *testing.T, source string) string {
	return Folder(t, map[string]string{"main.go": source, "switch.go": `package main

import (
	"interlock/arch"
	"os"
	"strconv"
)

func init() {
	n, _ := strconv.Atoi(os.Args[len(os.Args)-1])
	arch.SwitchOnBug(n)
}`})
}

func TestDeepCatchesBugsPlantedInThePrimitives(t *testing.T) {
	t.Parallel()
	var bugs []Bug
	for _, c := range primitiveBugs {
		bugs = append(bugs, c.bug)
	}
	env, program := Plant(t, bugs), withSwitch(t, readText(t, explorerData(t, "primitives/main.go")))
	for i, c := range primitiveBugs {
		if name, short := strings.CutPrefix(c.name, "*"); short || !testing.Short() {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				with := func(n int) exploration {
					return exploreWith(t, Command{Args: []string{program, c.exploring, fmt.Sprint(n), "--deep"}, Env: env})
				}
				with(0).Expect(t, "ok")
				with(i+1).meets(t, "finds="+string(c.finds))
			})
		}
	}
}

func TestSwitchAwayChecksItsCaller(t *testing.T) {
	t.Parallel()
	var bugs []Bug
	for _, c := range switchBugs {
		bugs = append(bugs, c.bug)
	}
	env, program := Plant(t, bugs), withSwitch(t, `package main

import (
	"interlock/sched"
	"sync/atomic"
)

func main() {
	var fired atomic.Bool
	timer := sched.Timer{Do: func() { fired.Store(true) }}
	timer.Start(sched.Now())
	for !fired.Load() {
	}
	sched.Yield()
}`)
	with := func(t *testing.T, n int, cpus string) Result {
		// One CPU runs the same way every time, and a long tick keeps interrupts out from between a bug and its check.
		return Command{Args: []string{"run", program, fmt.Sprint(n), "--cpus", cpus, "--tick=1s"}, Env: env}.JSON(t)
	}
	with(t, 0, "2").Expect(t, "ok")
	for i, c := range switchBugs {
		t.Run(c.says, func(t *testing.T) {
			t.Parallel()
			with(t, i+1, c.cpus).Expect(t, "panic", "switchAway was called "+c.says)
		})
	}
}
