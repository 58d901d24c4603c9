package main

import (
	"interlock/arch/seam"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/ktap"
	"sync/atomic"
)

// OS/161's tests of semaphores, locks and condition variables. Those that must
// end the run are in tools/e2e/primitives_test.go.

const os161Threads = 32

func init() {
	add("os161: sem1", os161Sem1)
	add("os161: semu, from a thread", func(t *ktap.T) { os161Semu(t, (*sync.Semaphore).Signal) })
	add("os161: semu, from a handler", func(t *ktap.T) {
		stayOn(0)
		os161Semu(t, func(s *sync.Semaphore) { interruptMe(s.Signal) })
	})
	add("os161: lt1", os161Lt1)
	add("os161: cvt1", os161Cvt1)
	add("os161: cvt2", os161Cvt2)
	add("os161: rwt1", func(t *ktap.T) { eachPolicy(t, os161Rwt1) })
	add("os161: rwt2", func(t *ktap.T) { eachPolicy(t, os161Rwt2) })
}

// os161Rounds is the original's count on one CPU. Emulated CPUs wake each other
// slowly, so several do a tenth of it.
func os161Rounds(original int) int {
	if sched.CPUs() > 1 {
		return original / 10
	}
	return original
}

func os161Sem1(t *ktap.T) {
	s, done := sync.NewSemaphore(2), sync.NewSemaphore(0)
	s.Wait()
	s.Wait()
	var word sync.Volatile[int]
	join := crowd(os161Threads, func(id int) {
		jitter()
		s.Wait()
		word.Store(id)
		for range 63 {
			jitter()
			ktap.Equal(t, "the shared word", word.Load(), id)
		}
		done.Signal()
	})
	for range os161Threads {
		s.Signal()
		done.Wait()
	}
	join()
}

func os161Semu(t *ktap.T, signal func(*sync.Semaphore)) {
	s := sync.NewSemaphore(0)
	signal(s)
	ktap.Equal(t, "the value after a signal with no waiter", s.Value(), 1)
	s.Wait()
	ktap.Equal(t, "the value after a wait at 1", s.Value(), 0)

	first, second := parked(31, s.Wait), parked(31, s.Wait)
	signal(s)
	first.Join()
	t.Check(isParked(second), "one signal woke two waiters")
	t.Check(!s.TryWait(), "the signal also left a permit")
	signal(s)
	second.Join()
	ktap.Equal(t, "the value after both have woken", s.Value(), 0)
}

func os161Lt1(t *ktap.T) {
	var lock sync.Mutex
	var id1, square, residue sync.Volatile[int]
	crowd(os161Threads, func(id int) {
		for range os161Rounds(120) {
			t.Check(!lock.Held(), "held before Lock")
			lock.Lock()
			id1.Store(id)
			square.Store(id * id)
			residue.Store(id % 3)
			for range 3 {
				jitter()
				t.Check(id1.Load() == id && square.Load() == id*id && residue.Load() == id%3, "the words changed under the holder")
				t.Check(lock.Held(), "not held after Lock")
			}
			lock.Unlock()
		}
		for range 120 {
			t.Check(!lock.Held(), "held after Unlock")
			jitter()
		}
	})()
}

// os161Cvt1 cannot time a wait to see that it slept. It counts instead: each return needs a broadcast of its own.
func os161Cvt1(t *ktap.T) {
	var lock sync.Mutex
	cond := sync.NewCond(&lock)
	var order []int
	turn := os161Threads - 1
	crowd(os161Threads, func(id int) {
		for range 5 {
			lock.Lock()
			for turn != id {
				broadcasts := len(order)
				cond.Wait()
				t.Check(len(order) > broadcasts, "Wait returned with no broadcast")
			}
			order = append(order, id)
			cond.Broadcast()
			turn = (turn + os161Threads - 1) % os161Threads
			lock.Unlock()
		}
	})()
	ktap.Equal(t, "the number of turns", len(order), 5*os161Threads)
	for i, id := range order {
		ktap.Equal(t, "the thread whose turn it was", id, os161Threads-1-i%os161Threads)
	}
}

func os161Cvt2(t *ktap.T) {
	var locks [250]sync.Mutex
	var conds [len(locks)]*sync.Cond
	for i := range conds {
		conds[i] = sync.NewCond(&locks[i])
	}
	gate, n := sync.NewSemaphore(0), 0
	steps := os161Rounds(40) * len(locks)
	sleeper := sched.Spawn("sleeper", func() {
		for step := range steps {
			i := step % len(locks)
			locks[i].Lock()
			gate.Signal()
			n++
			conds[i].Wait()
			locks[i].Unlock()
		}
	})
	for step := range steps {
		i := step % len(locks)
		gate.Wait()
		locks[i].Lock()
		n--
		t.Check(n == 0, "the waker got in before the sleeper had counted itself")
		conds[i].Signal()
		locks[i].Unlock()
	}
	sleeper.Join()
}

func eachPolicy(t *ktap.T, test func(*ktap.T, *sync.RWLock)) {
	for _, policy := range []sync.Policy{sync.PhaseFair, sync.PreferReaders, sync.PreferWriters} {
		test(t, sync.NewRWLock(policy))
	}
}

func os161Rwt1(t *ktap.T, lock *sync.RWLock) {
	var readers, writers atomic.Int32
	crowd(os161Threads, func(int) {
		for range os161Rounds(40) {
			if seam.Random()%4 == 0 {
				lock.Lock()
				t.Check(writers.Add(1) == 1 && readers.Load() == 0, "a writer is not alone")
				jitter()
				writers.Add(-1)
				lock.Unlock()
			} else {
				lock.RLock()
				readers.Add(1)
				jitter()
				t.Check(writers.Load() == 0, "a reader met a writer")
				readers.Add(-1)
				lock.RUnlock()
			}
		}
	})()
}

func os161Rwt2(t *ktap.T, lock *sync.RWLock) {
	var inside atomic.Int32
	together := sync.NewBarrier(os161Threads)
	crowd(os161Threads, func(int) {
		lock.RLock()
		inside.Add(1)
		together.Wait()
		ktap.Equal(t, "the readers inside", inside.Load(), os161Threads)
		lock.RUnlock()
	})()
}
