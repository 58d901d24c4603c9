// Package parallel shares a loop among threads, as OpenMP does. It makes and
// joins the threads; finding what the iterations share is still the program's job.
//
//	#pragma omp parallel for                   For
//	#pragma omp critical                       Critical
//	#pragma omp parallel for reduction(+:sum)  Reduce
package parallel

import (
	"runtime"
	"sync"
)

// For calls body for each i from 0 to n-1, and returns when all are done. Each
// thread gets one stretch of the range. With threads at 0 there is one for each CPU.
// Context: threads only; may sleep.
func For(threads, n int, body func(i int)) {
	share(teamSize(threads, n), n, func(_, from, to int) {
		for i := from; i < to; i++ {
			body(i)
		}
	})
}

// Reduce is For with a result: it combines what body returns. Each thread works
// on a private copy that starts as identity, and so needs no lock. The copies are
// combined in order, so combine must be associative but need not be commutative.
// Context: threads only; may sleep.
func Reduce[T any](threads, n int, identity T, combine func(a, b T) T, body func(i int) T) T {
	parts := make([]T, teamSize(threads, n))
	share(len(parts), n, func(member, from, to int) {
		private := identity
		for i := from; i < to; i++ {
			private = combine(private, body(i))
		}
		parts[member] = private
	})
	for _, part := range parts {
		identity = combine(identity, part)
	}
	return identity
}

var critical sync.Mutex

// Critical runs body while no other thread is in any Critical. It does not nest.
// Context: threads only; may sleep.
func Critical(body func()) {
	critical.Lock()
	defer critical.Unlock()
	body()
}

func teamSize(threads, n int) int {
	if threads < 0 {
		panic("parallel: a negative number of threads. Ask for 1 or more, or 0 for one on each CPU")
	}
	if threads == 0 {
		threads = runtime.NumCPU()
	}
	return min(threads, max(n, 0))
}

// share cuts the range into stretches that differ in length by 1 at most.
func share(team, n int, work func(member, from, to int)) {
	start := func(member int) int { return member*(n/team) + min(member, n%team) }
	var done sync.WaitGroup
	for member := range team {
		done.Go(func() { work(member, start(member), start(member+1)) })
	}
	done.Wait()
}
