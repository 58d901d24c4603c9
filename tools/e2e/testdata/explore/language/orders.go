package main

import (
	"context"
	"encoding/json"
	"fmt"
	"interlock/user/check"
	"maps"
	"math"
	"reflect"
	"slices"
	"sync"
)

// The order of maps, and what pools keep.

func init() {
	for name, f := range map[string]func(){
		"everyOrder": everyOrder, "largeMap": largeMap, "nanKeys": nanKeys, "indirectOrders": indirectOrders, "sortedAnyway": sortedAnyway,
		"deleteInRange": deleteInRange, "addInRange": addInRange, "growInRange": growInRange, "addAgainInRange": addAgainInRange,
		"lockInMapOrder": lockInMapOrder, "cancelOrder": cancelOrder, "rangeBesideStore": rangeBesideStore,
		"orderIgnored": orderIgnored, "orderNotIgnored": orderNotIgnored, "poolMayKeep": poolMayKeep, "useAfterPut": useAfterPut, "poolOverflows": poolOverflows,
	} {
		cases[name] = f
	}
}

func numbered(n int) map[int]int {
	m := map[int]int{}
	for i := range n {
		m[i] = i
	}
	return m
}

// explore: verdict=ok outcomes=120 assumptions=0
func everyOrder() {
	for key, value := range numbered(5) {
		check.Assert(key == value, "the wrong value")
		fmt.Print(key)
	}
}

// explore: verdict=ok prints=190 assumptions=1
func largeMap() {
	sum := 0
	for key := range numbered(20) {
		sum = key + sum
	}
	fmt.Println(sum)
}

// explore: verdict=ok outcomes=1 assumptions=0
func orderIgnored() {
	m, doubled, sum := numbered(20), map[int]int{}, 0
	var keys []int
	for key, value := range m {
		if value%2 == 0 {
			sum += value
			doubled[key] = 2 * m[key]
		} else {
			delete(m, key)
		}
	}
	for key := range m {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	fmt.Println(sum, doubled, keys)
}

// explore: verdict=ok outcomes=8
func orderNotIgnored() {
	m, text, first, ranks, rank := map[string]int{"a": 1, "b": 2}, "", 0, map[string]int{}, 0
	for range m {
	}
	for key := range m {
		text += key
	}
	for _, value := range m {
		if first == 0 {
			first += value
		}
	}
	for key := range m {
		ranks[key] = rank
		rank++
	}
	fmt.Println(text, first, ranks)
}

// explore: verdict=ok prints=12|21 assumptions=1
func nanKeys() {
	for _, value := range map[float64]int{math.NaN(): 1, math.NaN(): 2} {
		fmt.Print(value)
	}
}

// explore: verdict=ok outcomes=16 assumptions=0
func indirectOrders() {
	m := numbered(2)
	it := reflect.ValueOf(m).MapRange()
	it.Next()
	fmt.Println(slices.Collect(maps.Keys(m)), reflect.ValueOf(m).MapKeys()[0], it.Key())
	var shared sync.Map
	shared.Store("a", 1)
	shared.Store("b", 2)
	for key := range shared.Range {
		fmt.Print(key)
	}
}

// explore: verdict=ok outcomes=1 assumptions=0
func sortedAnyway() {
	m := numbered(10)
	text, _ := json.Marshal(m)
	fmt.Println(m, string(text), slices.Sorted(maps.Keys(m)), maps.Equal(m, maps.Collect(maps.All(m))), reflect.DeepEqual(m, numbered(10)))
}

// explore: verdict=ok prints=01|02|10|12|20|21 assumptions=0
func deleteInRange() {
	m := numbered(3)
	for key := range m {
		fmt.Print(key)
		delete(m, key)
		if len(m) == 1 {
			clear(m)
		}
	}
}

// explore: verdict=ok prints=0|07 assumptions=0
func addInRange() {
	m := numbered(1)
	for key := range m {
		fmt.Print(key)
		m[7]++
	}
}

// explore: verdict=ok prints=3 assumptions=1
func growInRange() {
	m, originals := map[string]int{"a": 1, "b": 2}, 0
	for _, value := range m {
		originals += value
		for i := range 20 {
			m[fmt.Sprint(i)] = 0
		}
	}
	fmt.Println(originals)
}

// explore: verdict=ok prints=0|01|1|11 assumptions=0
func addAgainInRange() {
	m, first := numbered(2), true
	for key := range m {
		fmt.Print(key)
		if first {
			clear(m)
			m[1], first = 1, false
		}
	}
}

// explore: verdict=deadlock
func lockInMapOrder() {
	locks := map[string]*sync.Mutex{"left": {}, "right": {}}
	takeAll := func() {
		for _, lock := range locks {
			lock.Lock()
			defer lock.Unlock()
		}
	}
	together(takeAll, takeAll)
}

// explore: verdict=ok prints=false|true
func cancelOrder() {
	parent, cancel := context.WithCancel(context.Background())
	older, stopOlder := context.WithCancel(parent)
	younger, stopYounger := context.WithCancel(parent)
	together(cancel, func() {
		<-younger.Done()
		fmt.Println(older.Err() == nil)
	})
	stopOlder()
	stopYounger()
}

// explore: verdict=ok prints=a|ab assumptions=0
func rangeBesideStore() {
	var shared sync.Map
	shared.Store("a", 1)
	for key := range shared.Range {
		fmt.Print(key)
		together(func() { shared.Store("b", 2) })
	}
}

// explore: verdict=ok prints=1|2|<nil> assumptions=0
func poolMayKeep() {
	var p sync.Pool
	p.Put(1)
	put := p.Put
	put(2)
	fmt.Println(p.Get())
}

// explore: verdict=data-race
func useAfterPut() {
	p := sync.Pool{New: func() any { return new(int) }}
	use := func() {
		n := p.Get().(*int)
		p.Put(n)
		*n++
	}
	together(use, use)
}

// explore: verdict=ok assumptions=1
func poolOverflows() {
	var p sync.Pool
	for i := range 9 {
		p.Put(i)
	}
}
