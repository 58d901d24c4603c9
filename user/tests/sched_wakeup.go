package main

import (
	"interlock/arch"
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
	"sync/atomic"
)

// An idle CPU has no tick, so a wake-up that is lost here is lost for good.

func init() {
	add("wake-up: one that comes between unlocking and blocking counts", wakeBeforeBlock)
	add("wake-up: one that nobody prepared for is not kept", wakeUnprepared)
	add("wake-up: waits for a thread to leave its old CPU", wakeDuringSwitch)
	add("wake-up: goes round all CPUs as they fall idle", wakeRoundTheCPUs)
	add("wake-up: and a deadline, together, wake once", wakeAgainstDeadline)
	add("wake-up: survives changes of affinity and priority", wakeAmidChanges)
	add("wake-up: reaches a CPU that was stopped just before it halted", wakeAfterStop)
}

func wakeBeforeBlock(t *ktap.T) {
	stayOn(0)
	me := sched.Current()
	for cpu := range sched.CPUs() {
		sched.PrepareToBlock(seam.Wakeup, nil)
		busyUntil(raise(cpu, func() { t.Check(sched.Wake(me), "Wake from CPU %d found no waiter", cpu) }).Load)
		sched.Block()
	}
}

func wakeUnprepared(t *ktap.T) {
	t.Check(!sched.Wake(sched.Current()), "Wake found a waiter")
	deadline := sched.Deadline(sched.Millisecond)
	sched.PrepareToBlock(seam.Wakeup, nil)
	sched.BlockUntil(deadline)
	t.Check(sched.Now() >= deadline, "an earlier Wake ended a later wait")
}

// The sleeper is held in the middle of its switch, marked as blocked but still on
// its stack, while another CPU tries to wake it.
func wakeDuringSwitch(t *ktap.T) {
	needTwoCPUs(t)
	t.Needs(seam.On, "the seam")
	stayOn(0)
	var leaving, waking, woken, early atomic.Bool
	sleeper := sched.New("sleeper", func() {
		sched.PrepareToBlock(seam.Wakeup, nil)
		sched.Block()
	})
	defer overhear(func(e seam.Event) {
		switch {
		case e.Op == seam.Wake && e.Tag == sleeper.Tag():
			waking.Store(true)
		case e.Op == seam.Switch && sched.Current() == sleeper && sleeper.State() == sched.Blocked:
			leaving.Store(true)
			busyUntil(waking.Load)
			until := sched.Deadline(2 * sched.Millisecond)
			busyUntil(func() bool { return sched.Now() > until })
			early.Store(woken.Load())
		}
	})()
	sleeper.SetAffinity(sched.OnlyCPU(1))
	sleeper.Start()
	flags := arch.DisableInterrupts() // Our tick might want CPU 1's run queue.
	busyUntil(leaving.Load)
	sched.Wake(sleeper)
	woken.Store(true)
	arch.RestoreInterrupts(flags)
	sleeper.Join()
	t.Check(!early.Load(), "Wake made a thread ready while a CPU was on its stack")
}

func wakeRoundTheCPUs(t *ktap.T) {
	rounds, passes := 100/sched.CPUs(), 0
	batons := make([]sync.Semaphore, sched.CPUs())
	batons[0].Signal()
	onEveryCPU(func(cpu int) {
		for range rounds {
			batons[cpu].Wait()
			ktap.Equal(t, "the turn", passes%len(batons), cpu)
			passes++
			batons[(cpu+1)%len(batons)].Signal()
		}
	})
	ktap.Equal(t, "the passes", passes, rounds*len(batons))
}

// The Wake is in time, but the sleeper cannot run until its deadline has passed
// too. Only one of the two may put it in the run queue.
func wakeAgainstDeadline(t *ktap.T) {
	stayOn(0)
	var h history
	var deadline sched.Duration
	sleeper := sched.Current()
	sleeper.SetPriority(40)
	waker := launch(0, 30, func() {
		unsliced(func() {
			if kind, _ := sleeper.WaitsFor(); kind == seam.Wakeup { // On a slow host the deadline may have come first.
				sched.Wake(sleeper)
			}
			var passed atomic.Bool
			(&sched.Timer{Do: func() { passed.Store(true) }}).Start(deadline)
			busyUntil(passed.Load)
			h.add('w')
		})
	})
	deadline = sched.Deadline(5 * sched.Millisecond)
	sched.PrepareToBlock(seam.Wakeup, nil)
	sched.BlockUntil(deadline)
	waker.Join()
	ktap.Equal(t, "what ran before Join returned", h.String(), "w")
}

// The sleeper's CPU is stopped on its way to the HLT, and its timer falls due
// meanwhile. About one round in 300 hits the instruction that matters.
func wakeAfterStop(t *ktap.T) {
	t.Needs(sched.CPUs() == 2 && sched.PreemptionModel() == sched.PreemptFull, "just two CPUs and full preemption, as it is long")
	stayOn(0)
	for round := range 1000 {
		var leaving atomic.Bool
		sleeper := launch(1, sched.DefaultPriority, func() {
			leaving.Store(true)
			sched.Sleep(200 * sched.Microsecond)
		})
		busyUntil(leaving.Load)
		until := sched.Now() + sched.Duration(round%50*300)
		busyUntil(func() bool { return sched.Now() > until })
		flags := arch.DisableInterrupts()
		arch.StopOthers()
		until = sched.Deadline(400 * sched.Microsecond)
		busyUntil(func() bool { return sched.Now() > until })
		arch.ResumeOthers()
		arch.RestoreInterrupts(flags)
		sleeper.Join()
	}
}

func wakeAmidChanges(t *ktap.T) {
	const workers, rounds = 6, 30
	var lock sync.Mutex
	var threads []*sched.Thread
	var finished atomic.Int32
	total := 0
	for range workers {
		threads = append(threads, sched.Spawn("worker", func() {
			for round := range rounds {
				lock.Lock()
				before := total
				if round%2 == 0 {
					sched.Yield()
				} else {
					sched.Sleep(sched.Microsecond)
				}
				total = before + 1
				lock.Unlock()
			}
			finished.Add(1)
		}))
	}
	for finished.Load() < workers {
		for _, thread := range threads {
			thread.SetAffinity(sched.CPUSet(seam.Random()) | sched.OnlyCPU(seam.Choose(sched.CPUs())))
			thread.SetPriority(29 + seam.Choose(5))
		}
		sched.Sleep(20 * sched.Microsecond)
	}
	joinEach(threads...)
	ktap.Equal(t, "the total", total, workers*rounds)
}
