package semaphores

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"interlock/user/program"
)

var interruptSignal = program.Program{
	Name:    "interrupt-signal",
	Summary: "An interrupt handler wakes a thread",
	About: `A driver starts a device and sleeps until its interrupt comes; here the device is
		the CPU's timer. A binary semaphore at 0 does the job: it has no owner, so the
		handler may signal it. A mutex looks much the same, but it is not a signal. Only
		the thread that locked it may unlock it, and a handler is no thread at all.`,
	Params: []program.Param{program.Choice("with", "semaphore|mutex", "What the thread sleeps on")},
	Main:   runInterruptSignal,
}

func runInterruptSignal(args program.Args) {
	var sleep, wake func()
	if args.String("with") == "semaphore" {
		done := sync.NewBinarySemaphore(0)
		sleep = func() { done.Wait() }
		wake = func() { done.Signal() }
	} else {
		var done sync.Mutex
		done.SetName("done")
		done.Lock() // So that the driver's Lock sleeps.
		sleep = func() { done.Lock() }
		wake = func() { done.Unlock() }
	}

	preemptCount := 0
	device := sched.Timer{Do: func() {
		preemptCount = sched.PreemptCount()
		wake()
	}}

	finished := sync.NewSemaphore(0)
	sched.Spawn("driver", func() {
		check.Logf("The driver starts the device, and sleeps.")
		device.Start(sched.Deadline(sched.Millisecond))
		sleep()
		check.Logf("The handler woke it, with preempt_count = %#x.", preemptCount)
		check.Assert(preemptCount >= sched.InterruptCount, "the driver woke before the interrupt")
		finished.Signal()
	})
	finished.Wait()
}
