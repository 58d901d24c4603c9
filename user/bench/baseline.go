package main

import (
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
)

// baseline is what we compare with Linux. Keep it in step with tools/linux/guest/bench.c.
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

// The locks are global, as in Linux, so that nothing can prove them private.
var (
	theSpinLock sync.SpinLock
	theMutex    sync.Mutex
	theRWLock   sync.RWLock
)

func emptyLoop(n int) result {
	return alone(n, func() {
		for range n {
		}
	})
}

func spinLock(n int) result {
	return alone(n, func() {
		for range n {
			theSpinLock.Lock()
			theSpinLock.Unlock()
		}
	})
}

func spinLockIRQ(n int) result {
	return alone(n, func() {
		for range n {
			saved := theSpinLock.LockIRQ()
			theSpinLock.UnlockIRQ(saved)
		}
	})
}

func mutex(n int) result {
	return alone(n, func() {
		for range n {
			theMutex.Lock()
			theMutex.Unlock()
		}
	})
}

func semaphore(n int) result {
	s := sync.NewSemaphore(1)
	return alone(n, func() {
		for range n {
			s.Wait()
			s.Signal()
		}
	})
}

func readLock(n int) result {
	return alone(n, func() {
		for range n {
			theRWLock.RLock()
			theRWLock.RUnlock()
		}
	})
}

// yield counts the switches that really happened, and not the calls.
func yield(n int) result {
	body := func() {
		for range n {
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
		for range n {
			ping.Signal()
			pong.Wait()
		}
	}, func() {
		for range n {
			ping.Wait()
			pong.Signal()
		}
	})
}

func spinLockContended(n int) result {
	count := 0
	r := onEachCPU(n*sched.CPUs(), func() {
		for range n {
			theSpinLock.Lock()
			count++
			theSpinLock.Unlock()
		}
	})
	return r.counted(count)
}

func mutexContended(n int) result {
	count := 0
	r := onEachCPU(n*sched.CPUs(), func() {
		for range n {
			theMutex.Lock()
			count++
			theMutex.Unlock()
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
		for range n {
			empty.Wait()
			guard.Wait()
			ring[in] = 1
			in = (in + 1) % slots
			guard.Signal()
			full.Signal()
		}
	}
	consume := func() {
		for range n {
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
		for range n {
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
