package main

import (
	"fmt"
	"interlock/sched"
	"interlock/user/check"
	"sync"
)

// Where Go's own primitives promise less than the textbook's.

func init() {
	for name, f := range map[string]func(){
		"mutexOvertaken": mutexOvertaken, "writersOvertaken": writersOvertaken, "nobodyStarves": nobodyStarves,
		"urgentOvertakes": urgentOvertakes, "tryLockFailsThoughFree": tryLockFailsThoughFree, "tryLockAlone": tryLockAlone,
		"groupReusedEarly": groupReusedEarly, "groupReusedInTime": groupReusedInTime, "addDuringWait": addDuringWait,
		"mutexCopied": mutexCopied, "groupCopied": groupCopied, "condCopied": condCopied, "condCopiedUnused": condCopiedUnused,
	} {
		cases[name] = f
	}
}

// explore: mutual-exclusion=holds progress=holds starvation-freedom=holds bounded-waiting=violated
func mutexOvertaken() { takeTurns(new(sync.Mutex)) }

// explore: mutual-exclusion=holds progress=holds starvation-freedom=holds bounded-waiting=violated
func writersOvertaken() { takeTurns(new(sync.RWMutex)) }

func takeTurns(l sync.Locker) {
	check.CriticalSection(2, func(int) { l.Lock() }, func(int) { l.Unlock() })
}

// explore: verdict=ok starvation-freedom=holds
func nobodyStarves() {
	var l sync.RWMutex
	visit := func(l sync.Locker) func() {
		return func() {
			check.Loop(1, func() {
				check.Request()
				l.Lock()
				check.Granted()
				l.Unlock()
			})
		}
	}
	together(visit(&l), visit(&l), visit(l.RLocker()))
}

// explore --cpus 1: verdict=ok prints=true
func urgentOvertakes() {
	var mutex sync.Mutex
	mutex.Lock()
	go mutex.Lock()
	sched.Current().SetPriority(sched.MinPriority) // We go on only once the other thread waits.
	sched.Current().SetPriority(sched.MaxPriority)
	mutex.Unlock()
	fmt.Println(mutex.TryLock())
}

// explore: verdict=ok prints=false|true
func tryLockFailsThoughFree() {
	var l sync.RWMutex
	l.Lock()
	go l.Unlock()
	l.RLock()
	l.RUnlock()
	fmt.Println(l.TryLock())
}

// explore: verdict=ok prints=false_true
func tryLockAlone() {
	var l sync.RWMutex
	together(l.RLock)
	whileRead := l.TryLock()
	l.RUnlock()
	fmt.Println(whileRead, l.TryLock())
}

// explore --races=false: verdict=panic
func groupReusedEarly() {
	var group sync.WaitGroup
	group.Add(1)
	together(group.Wait, func() {
		group.Done()
		group.Add(1)
		group.Done()
	})
}

// explore: verdict=ok
func groupReusedInTime() {
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() { group.Go(func() {}) })
		together(group.Wait, group.Wait)
	}
}

// explore: verdict=data-race
func addDuringWait() {
	var group sync.WaitGroup
	together(group.Wait, func() {
		group.Add(1)
		group.Done()
	})
}

// clone copies what go vet says must not be copied.
func clone[T any](original *T) *T {
	duplicate := *original
	return &duplicate
}

// explore: verdict=deadlock
func mutexCopied() {
	var mutex sync.Mutex
	together(func() { clone(&mutex).Lock() }, func() {
		mutex.Lock()
		mutex.Unlock()
	})
}

// explore --cpus 1 --races=false: verdict=deadlock
func groupCopied() {
	var group sync.WaitGroup
	group.Add(1)
	sched.Current().SetPriority(sched.MaxPriority) // The copy is made while we wait.
	go func() { clone(&group).Done() }()
	group.Wait()
}

// explore: verdict=panic
func condCopied() {
	cond := sync.NewCond(new(sync.Mutex))
	cond.Signal()
	clone(cond).Broadcast()
}

// explore: verdict=ok
func condCopiedUnused() { clone(sync.NewCond(new(sync.Mutex))).Signal() }
