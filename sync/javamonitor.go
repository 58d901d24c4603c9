package sync

import (
	"interlock/arch/seam"
	"interlock/sched"
)

// A JavaMonitor is what every Java object has: a re-entrant Mesa monitor with a
// single wait set. Threads that wait for different things share that set, so
// Notify may wake the wrong one. The zero value is ready to use.
type JavaMonitor struct {
	monitor Monitor

	// Only the thread inside touches these.
	waitSet Condition
	again   int // The entries beyond the first.
}

// Enter begins a synchronized block.
// Context: threads only; may sleep.
func (j *JavaMonitor) Enter() {
	if j.monitor.Held() {
		j.again++
		return
	}
	j.monitor.Enter()
	if j.waitSet.monitor == nil {
		j.waitSet.monitor = &j.monitor
	}
}

// Leave ends a synchronized block.
// Context: inside the monitor only.
func (j *JavaMonitor) Leave() {
	if j.monitor.Held() && j.again > 0 {
		j.again--
	} else {
		j.monitor.Leave()
	}
}

// Wait gives up the monitor, however often it was entered, until the caller is
// notified and has it again. Call it in a loop.
// Context: inside the monitor only; may sleep.
func (j *JavaMonitor) Wait() { j.WaitFor(sched.Forever) }

// WaitFor is Wait with a timeout, and reports whether it was notified.
// Context: inside the monitor only; may sleep.
func (j *JavaMonitor) WaitFor(timeout sched.Duration) bool {
	j.checkInside("waited, from outside it, on")
	again := j.again
	j.again = 0
	notified := j.waitSet.WaitFor(timeout)
	j.again = again
	return notified
}

// Notify moves the first thread of the wait set to the entry queue.
// Context: inside the monitor only.
func (j *JavaMonitor) Notify() {
	j.checkInside("notified, from outside it,")
	j.waitSet.Signal()
}

// NotifyAll moves the whole wait set to the entry queue.
// Context: inside the monitor only.
func (j *JavaMonitor) NotifyAll() {
	j.checkInside("notified, from outside it,")
	j.waitSet.Broadcast()
}

func (j *JavaMonitor) checkInside(did string) {
	if !j.monitor.Held() {
		seam.Misuse(seam.Monitor, &j.monitor.tag, did, "Call Enter first. Java would throw IllegalMonitorStateException.")
	}
}

// SetName gives the name by which reports call the monitor and its wait set.
func (j *JavaMonitor) SetName(name string) {
	j.monitor.SetName(name)
	j.waitSet.SetName(name)
}

// SetClass puts the monitor in a class. Call it before the monitor is first entered.
func (j *JavaMonitor) SetClass(class *Class) { j.monitor.SetClass(class) }
