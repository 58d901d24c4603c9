package main

import (
	"sync"
)

func init() {
	cases["runesToString"] = runesToString
	cases["equalArrays"] = equalArrays
	cases["equalStructs"] = equalStructs
	cases["largeElement"] = largeElement
	cases["deletedKey"] = deletedKey
	cases["overwrittenMutex"] = overwrittenMutex
	cases["unheardSignal"] = unheardSignal
}

func runesToString() {
	runes := []rune("ab")
	together(
		func() { println(string(runes)) }, // race
		func() { runes[1] = 'c' },         // race
	)
}

func equalArrays() {
	a, b := new([40]int), new([40]int)
	together(
		func() { println(*a == *b) }, // race
		func() { b[39]++ },           // race
	)
}

func equalStructs() {
	type record struct {
		name    string
		numbers [20]int
	}
	a, b := new(record), new(record)
	together(
		func() { println(*a == *b) }, // race
		func() { b.numbers[7]++ },    // race
	)
}

func largeElement() {
	m := map[int][200]int{}
	together(
		func() { println(m[1][0]) },  // race
		func() { m[2] = [200]int{} }, // race
	)
}

func deletedKey() {
	m, key := map[[3]int]bool{{}: true}, new([3]int)
	together(
		func() { delete(m, *key) }, // race
		func() { key[1]++ },        // race
	)
}

func overwrittenMutex() {
	lock := new(sync.Mutex)
	together(
		func() { lock.Lock() },          // race
		func() { *lock = sync.Mutex{} }, // race
	)
}

// The first signal comes before anybody waits, so it orders nothing.
func unheardSignal() {
	changed, n, ready := sync.NewCond(new(sync.Mutex)), 0, false
	together(func() {
		n++ // race
		changed.Signal()
	}, func() {
		pause()
		changed.L.Lock()
		for !ready {
			changed.Wait()
		}
		changed.L.Unlock()
		println(n) // race
	}, func() {
		pause()
		pause()
		changed.L.Lock()
		ready = true
		changed.L.Unlock()
		changed.Signal()
	})
}
