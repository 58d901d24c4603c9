package parallel

import (
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
)

func TestEveryIterationRunsOnceAndReducesInOrder(t *testing.T) {
	const letters = "abcdefghijk"
	for threads := range len(letters) + 2 {
		for n := -1; n <= len(letters); n++ {
			want := letters[:max(n, 0)]
			got := make([]byte, len(want))
			For(threads, n, func(i int) { got[i] += letters[i] })
			assert.Equal(t, want, string(got))
			join := func(a, b string) string { return a + b }
			assert.Equal(t, want, Reduce(threads, n, "", join, func(i int) string { return letters[i : i+1] }))
		}
	}
}

func TestTheThreadsRunAtOnce(t *testing.T) {
	synctest.Test(t, func(*testing.T) { // It fails if they wait for good.
		var arrived sync.WaitGroup
		arrived.Add(3)
		For(3, 3, func(int) { arrived.Done(); arrived.Wait() })
	})
}

func TestCriticalHoldsItsLockAndFreesItAfterAPanic(t *testing.T) {
	assert.Panics(t, func() { Critical(func() { panic("bug") }) })
	Critical(func() { assert.False(t, critical.TryLock()) })
}
