package sched

import (
	"interlock/arch"
	"sync/atomic"
)

// Config is how the scheduler was booted.
type Config struct {
	Model Model
	Tick  Duration

	// OnStall runs when no thread can ever run again. It must not return.
	OnStall func()
}

var config Config

// activity counts all that could still wake somebody: threads that are not
// blocked, timers that are pending, and interrupts that are expected. Each adds
// what it wakes before it takes itself off, so 0 means deadlock, and for good.
var activity atomic.Int64

// ExpectInterrupts tells the deadlock check that n more interrupts are on their
// way from a device, or fewer if n is negative. A driver adds 1 before its
// thread sleeps, and takes it off once the handler has woken the thread.
func ExpectInterrupts(n int) { activity.Add(int64(n)) }

// Activity returns how many threads are not blocked, plus the timers that are
// pending and the interrupts that are expected, all at one instant.
func Activity() int { return int(activity.Load()) }

// Init prepares a run queue and an idle thread for each CPU.
// Context: during boot only.
func Init(c Config) {
	config, cpuCount = c, arch.CPUs()
	activity.Add(1) // The boot itself, until CPU 0 calls Run.
	for cpu := range cpuCount {
		q := &queues[cpu]
		q.cpu, q.nextTick, q.idle = cpu, Forever, New("idle", idle)
		q.self = OnlyCPU(cpu)
		everyCPU |= q.self
		q.idle.priority, q.idle.state = idlePriority, Running
		q.idle.task.PreemptCount = 1 // It switches by itself, when it is ready to.
		q.idle.home.Store(q)
		q.idle.task.Prepare(begin)
		q.current = q.idle
		timers.due[cpu] = Forever
	}
	arch.OnInterrupt, arch.OnInterruptReturn = runHandler, returnFromInterrupt
	arch.Handle(arch.VectorTimer, timerInterrupt)
}

// Run hands the calling CPU to the scheduler, and does not return.
// Context: during boot only.
func Run() {
	q := &queues[arch.CPU()]
	if q.cpu == 0 {
		activity.Add(-1)
	}
	q.lock.Lock()
	arch.Switch(&q.idle.task)
}

// idle is what a CPU does when it has nothing to do. Interrupts stay off from
// the look at the queue until the halt, so a wake-up cannot fall between them.
func idle() {
	arch.DisableInterrupts()
	q := Current().home.Load()
	for {
		q.lock.Lock()
		if q.count > 0 {
			q.startTicking()
			q.switchAway()
			continue
		}
		q.idle.task.NeedResched = false // From here on, whoever queues a thread kicks us.
		q.lock.Unlock()

		// The queue's length would not do here. Another CPU may at once take what we have
		// pulled, and if we halted with the flag still set, nobody would kick us again.
		if q.pull(); q.idle.task.NeedResched {
			continue
		}
		if activity.Load() == 0 {
			config.OnStall()
		}
		arch.WaitForInterrupt()
	}
}
