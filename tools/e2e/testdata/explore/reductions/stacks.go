package main

import (
	"context"
	"interlock/user/check"
	"sync"
)

// The cases here keep live data in places where dead-data might take it for dead.

func init() { cases["sentComparison"], cases["neighbours"] = sentComparison, neighbours }

//go:noinline
func report(ctx context.Context, err error, out chan bool) {
	select {
	case out <- err == nil: // The instruction that stores this has one operand.
	case <-ctx.Done():
	}
}

// explore: verdict=ok
func sentComparison() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	out := make(chan bool)
	go report(ctx, nil, out)
	check.Assert(<-out, "true became false on its way")
}

type (
	job    struct{ a, b, c, d, e, f, g, h int }
	result struct{ id, sum, least, most, count, x, y, z int }
)

var (
	jobLock    sync.Mutex
	currentJob = job{1, 2, 3, 4, 5, 6, 7, 8}
	lastResult result
)

func total(j job) int { return j.a + j.b + j.c + j.d + j.e + j.f + j.g + j.h }
func same(n int) int  { return n }

// The compiler would like to put j and r in one place.
func work(out chan int) {
	jobLock.Lock()
	j := currentJob
	jobLock.Unlock()
	sum := total(j)
	var r result
	r.sum = sum
	r.count = same(8)
	jobLock.Lock()
	lastResult = r
	jobLock.Unlock()
	out <- sum
}

// explore: verdict=ok
func neighbours() {
	out := make(chan int)
	go work(out)
	go work(out)
	check.Assert(<-out+<-out == 72, "a struct was cleared while it was in use")
}
