//lint:file-ignore SA2001 An empty critical section is what these measure.

package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
)

// baseline is what we compare with Linux. Keep it in step with tools/dev/linux/guest/bench.c.
// Its loops end on != 0, as those do: QEMU takes 6 ns longer over > 0.
var baseline = []benchmark{
	{name: "EmptyLoop", round: emptyLoop},
	{name: "SpinLock", round: spinLock},
	{name: "SpinLockIRQ", round: spinLockIRQ},
	{name: "Mutex", round: mutex},
	{name: "Semaphore", round: semaphore},
	{name: "RWSemRead", round: readLock},
	{name: "Yield", round: yield},
	{name: "SemPingPong", round: func(n int) result { return pingPong(n, sameCPU) }},
	{name: "SemPingPongCross", round: func(n int) result { return pingPong(n, ownCPU) }, parallel: true},
	{name: "SpinLockContended", round: spinLockContended, parallel: true},
	{name: "MutexContended", round: mutexContended, parallel: true},
	{name: "BoundedBuffer", round: boundedBuffer},
	{name: "SpawnJoin", round: spawnJoin},
}

func emptyLoop(n int) result {
	return alone(n, func() {
		for left := n; left != 0; left-- {
		}
	})
}

func spinLock(n int) result {
	var lock sync.SpinLock
	return alone(n, func() {
		for left := n; left != 0; left-- {
			lock.Lock()
			lock.Unlock()
		}
	})
}

func spinLockIRQ(n int) result {
	var lock sync.SpinLock
	return alone(n, func() {
		for left := n; left != 0; left-- {
			saved := lock.LockIRQ()
			lock.UnlockIRQ(saved)
		}
	})
}

func mutex(n int) result {
	var lock sync.Mutex
	return alone(n, func() {
		for left := n; left != 0; left-- {
			lock.Lock()
			lock.Unlock()
		}
	})
}

func semaphore(n int) result {
	s := sync.NewSemaphore(1)
	return alone(n, func() {
		for left := n; left != 0; left-- {
			s.Wait()
			s.Signal()
		}
	})
}

func readLock(n int) result {
	var lock sync.RWLock
	return alone(n, func() {
		for left := n; left != 0; left-- {
			lock.RLock()
			lock.RUnlock()
		}
	})
}

// yield counts the switches that really happened, and not the calls.
func yield(n int) result {
	body := func() {
		for left := n; left != 0; left-- {
			sched.Yield()
		}
	}
	r := together(0, sameCPU, body, body)
	r.ops = r.switches
	return r
}

func pingPong(n int, place placement) result {
	ping, pong := sync.NewSemaphore(0), sync.NewSemaphore(0)
	return together(n, place, func() {
		for left := n; left != 0; left-- {
			ping.Signal()
			pong.Wait()
		}
	}, func() {
		for left := n; left != 0; left-- {
			ping.Wait()
			pong.Signal()
		}
	})
}

func spinLockContended(n int) result {
	var lock sync.SpinLock
	count := 0
	r := onEachCPU(n*sched.CPUs(), func() {
		for left := n; left != 0; left-- {
			lock.Lock()
			count++
			lock.Unlock()
		}
	})
	return r.counted(count)
}

func mutexContended(n int) result {
	var lock sync.Mutex
	count := 0
	r := onEachCPU(n*sched.CPUs(), func() {
		for left := n; left != 0; left-- {
			lock.Lock()
			count++
			lock.Unlock()
		}
	})
	return r.counted(count)
}

func boundedBuffer(n int) result {
	const slots = 10
	var (
		empty, full, guard = sync.NewSemaphore(slots), sync.NewSemaphore(0), sync.NewSemaphore(1)

		ring    [slots]int
		in, out uint
		count   int
	)
	produce := func() {
		for left := n; left != 0; left-- {
			empty.Wait()
			guard.Wait()
			ring[in] = 1
			in = (in + 1) % slots
			guard.Signal()
			full.Signal()
		}
	}
	consume := func() {
		for left := n; left != 0; left-- {
			full.Wait()
			guard.Wait()
			count += ring[out]
			ring[out] = 0
			out = (out + 1) % slots
			guard.Signal()
			empty.Signal()
		}
	}
	r := together(2*n, anyCPU, produce, produce, consume, consume)
	return r.counted(count)
}

func spawnJoin(n int) result {
	count := 0
	child := func() { count++ }
	r := together(n, anyCPU, func() {
		for left := n; left != 0; left-- {
			sched.Spawn("child", child).Join()
		}
	})
	return r.counted(count)
}

// counted makes sure that every operation was really done, and done once.
func (r result) counted(count int) result {
	check.Assert(count == r.ops, "a benchmark lost some of its operations")
	return r
}
