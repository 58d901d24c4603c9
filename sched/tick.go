package sched

import (
	"interlock/arch"
	"interlock/arch/seam"
)

// A busy CPU ticks, to share itself among equals. An idle one does not.

// sliceTicks is how long a thread runs before its equals get a turn.
const sliceTicks = 4

func timerInterrupt() {
	q, now := &queues[arch.CPU()], Now()
	if now >= timers.due[q.cpu] {
		runTimers(q.cpu, now)
	}
	if now >= q.nextTick {
		q.tick()
	}
	q.setAlarm()
}

func (q *runQueue) tick() {
	if q.current == q.idle {
		q.nextTick = Forever
		return
	}
	q.nextTick = Now() + tickLength()
	q.offer()
	q.pull()
	q.sliceLeft--
	if q.sliceLeft <= 0 && q.top() >= q.current.priority {
		q.current.task.NeedResched = true
	}
}

// tickLength is within a quarter of the nominal length. This is how the seed
// moves the points at which threads are preempted.
func tickLength() Duration {
	return config.Tick*3/4 + Duration(seam.Random()%uint64(config.Tick/2+1))
}

func (q *runQueue) startTicking() {
	if q.nextTick == Forever {
		q.nextTick = Now() + tickLength()
		q.setAlarm()
	}
}

// setAlarm asks for an interrupt at this CPU's next tick or timer.
func (q *runQueue) setAlarm() {
	if next := min(q.nextTick, timers.due[q.cpu]); next != Forever {
		arch.SetAlarm(int64(next - Now()))
	}
}
