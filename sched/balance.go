package sched

import (
	"interlock/arch"
	"interlock/arch/seam"
)

// Which CPU runs a thread. One that becomes ready goes where it can run soonest,
// and a CPU pulls from the others when it runs dry, and at each tick. Other
// queues are judged without their locks: a wrong guess lasts until the next tick.

// A CPUSet has bit n set if it includes CPU n.
type CPUSet uint32

// AllCPUs is every CPU that the machine has.
const AllCPUs = ^CPUSet(0)

// OnlyCPU returns the set of one CPU.
func OnlyCPU(cpu int) CPUSet { return 1 << uint(cpu) }

// Has reports whether cpu is in the set.
func (s CPUSet) Has(cpu int) bool { return s>>(cpu&(arch.MaxCPUs-1))&1 != 0 }

var (
	cpuCount = 1
	everyCPU CPUSet // Those that have a run queue.
)

// CPUs returns the number of CPUs. Under the explorer it is the number modelled.
func CPUs() int { return cpuCount }

// CPU returns the number of the caller's CPU, from 0. It can change at any
// moment, unless preemption is off or the thread's affinity is a single CPU.
func CPU() int { return active.cpu() }

func (runQueues) cpu() int { return arch.CPU() }

// Affinity returns the CPUs on which t may run.
func (t *Thread) Affinity() CPUSet { return t.affinity }

// SetAffinity confines t to some CPUs. The caller itself has moved when this
// returns; another running thread moves when it is next preempted.
// Context: threads only, holding no spinlock.
func (t *Thread) SetAffinity(cpus CPUSet) {
	if uint64(cpus)&(1<<cpuCount-1) == 0 {
		seam.Misuse(seam.Thread, &t.tag, "allowed none of the machine's CPUs to",
			"CPUs are numbered from 0 to sched.CPUs()-1. Name one of those, or raise --cpus.")
	}
	seam.Note(seam.Inspect, seam.Thread, &t.tag)
	active.setAffinity(t, cpus)
}

func (runQueues) setAffinity(t *Thread, cpus CPUSet) {
	flags := arch.DisableInterrupts()
	q := lockHome(t)
	t.affinity = cpus
	misplaced := !cpus.Has(q.cpu)
	if misplaced && t.state == Ready {
		q.remove(t)
		q.place(t)
	} else {
		if misplaced && t.state == Running {
			q.requestSwitch()
		}
		q.lock.Unlock()
	}
	arch.RestoreInterrupts(flags)
	if misplaced && t == Current() {
		Yield()
	}
	PreemptIfDue()
}

// place makes t ready on the best CPU. It unlocks q, which is t's home.
func (q *runQueue) place(t *Thread) { q.send(t, q.bestFor(t)) }

// send moves t from q to the queue to, and unlocks q. It never holds both locks,
// so two CPUs can send to each other without deadlock.
func (q *runQueue) send(t *Thread, to *runQueue) {
	if to != q {
		t.state = moving
		t.home.Store(to)
		q.lock.Unlock()
		to.lock.Lock()
		if !t.affinity.Has(to.cpu) { // It changed on the way.
			to.place(t)
			return
		}
	}
	to.push(t)
	to.preemptIfOutranked()
	to.lock.Unlock()
}

// bestFor prefers q among equals, since t's data may still be in that CPU's cache.
func (q *runQueue) bestFor(t *Thread) *runQueue {
	if t.affinity&everyCPU == OnlyCPU(q.cpu) {
		return q
	}
	var best *runQueue
	var least int
	for i, cpu := 0, q.cpu; i < cpuCount; i, cpu = i+1, (cpu+1)%cpuCount {
		if !t.affinity.Has(cpu) {
			continue
		}
		if cost := queues[cpu].costFor(t); cost == idlePriority {
			return &queues[cpu]
		} else if best == nil || cost < least {
			best, least = &queues[cpu], cost
		}
	}
	return best
}

// costFor ranks a CPU: by the priority that t would displace, or else by how
// many threads t would wait with.
func (q *runQueue) costFor(t *Thread) int {
	if busyAt := max(q.current.priority, q.top()); busyAt < t.priority {
		return int(busyAt)
	}
	return MaxPriority + 1 + q.count
}

// pull takes one waiting thread from another CPU, if it is more urgent than
// anything here, or if that queue is longer than ours by two or more.
func (q *runQueue) pull() {
	for i := 1; i < cpuCount; i++ {
		from := &queues[(q.cpu+i)%cpuCount]
		floor := max(q.current.priority, q.top()) + 1
		if from.count >= q.count+2 {
			floor--
		}
		floor = max(floor, MinPriority)
		if from.top() < floor {
			continue
		}
		from.lock.Lock()
		if t := from.findFor(q.cpu, floor); t != nil {
			from.remove(t)
			from.send(t, q)
			return
		}
		from.lock.Unlock()
	}
}

// findFor returns the most urgent thread of at least priority floor that may run on cpu.
func (q *runQueue) findFor(cpu int, floor int8) *Thread {
	const searchLimit = 16 // Per priority, so that many pinned threads cannot make this slow.
	for level := q.top(); level >= floor; level-- {
		for n, seen := q.levels[level].first, 0; n != nil && seen < searchLimit; n, seen = n.next, seen+1 {
			if n.thread.affinity.Has(cpu) {
				return n.thread
			}
		}
	}
	return nil
}

// offer sends a waiting thread to each idle CPU, which has no tick at which to pull.
func (q *runQueue) offer() {
	for cpu := 0; cpu < cpuCount && q.count > 0; cpu++ {
		if to := &queues[cpu]; to != q && to.current == to.idle && to.count == 0 {
			q.lock.Lock()
			if t := q.findFor(cpu, MinPriority); t != nil {
				q.remove(t)
				q.send(t, to)
			} else {
				q.lock.Unlock()
			}
		}
	}
}
