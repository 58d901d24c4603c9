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
