package features

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"testing"
)

// Reset is for the external tests.
func (c *Counter) Reset() { c.n.Store(0) }

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestLostUpdate(t *testing.T) {
	var c Counter
	var all sync.WaitGroup
	for i := range 2 {
		all.Go(func() { c.Inc(); t.Log("done", i) })
	}
	all.Wait()
	equal(t, c.Get(), 2) // lost
}

var starts int

func TestFreshStart(t *testing.T)      { starts++; equal(t, starts, 1) }
func TestFreshStartAgain(t *testing.T) { starts++; equal(t, starts, 1) }

func TestOrderOfParts(t *testing.T) {
	var order []string
	var lock sync.Mutex
	note := func(s string) { lock.Lock(); order = append(order, s); lock.Unlock() }
	t.Cleanup(func() {
		slices.Sort(order[4:6])
		equal(t, fmt.Sprint(order), "[TestOrderOfParts/a_b cleanup deferred returned TestOrderOfParts/p TestOrderOfParts/p#01 context canceled]")
	})
	ctx := t.Context()
	t.Cleanup(func() { note(ctx.Err().Error()) })
	t.Run("a b", func(t *testing.T) {
		t.Cleanup(func() { note("cleanup") })
		note(t.Name())
	})
	for range 2 {
		t.Run("p", func(t *testing.T) { t.Parallel(); note(t.Name()) })
	}
	t.Run("skipped", func(t *testing.T) {
		defer note("deferred")
		t.Skip()
		note("not reached")
	})
	equal(t, ctx.Err(), nil)
	note("returned")
}

func TestParallelRace(t *testing.T) {
	shared := 0
	for range 2 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			t.Helper()
			t.Log("before")
			shared++
			t.Log("after")
			t.Cleanup(func() {})
		})
	}
}

func TestContextStopsWorker(t *testing.T) {
	var all sync.WaitGroup
	t.Cleanup(all.Wait)
	all.Go(func() { <-t.Context().Done(); equal(t, t.Context().Err(), context.Canceled) })
}

func TestSubtestFails(t *testing.T) {
	t.Run("good", func(t *testing.T) {})
	t.Run("bad", func(t *testing.T) {
		fmt.Fprintln(t.Output(), "a clue")
		equal(t, 1, 2) // in a subtest
	})
}

func TestSkipped(t *testing.T) { t.Skip("not today") }

func TestLong(t *testing.T) {
	if testing.Short() {
		t.Skip()
	}
	t.Setenv("KEY", "value")
	equal(t, os.Getenv("KEY"), "value")
	equal(t, testing.Testing(), true)
}

func TestLeaks(t *testing.T) {
	go func() { make(chan int) <- 1 }()
}

func TestDeadlocks(t *testing.T) { <-make(chan int) }

func TestPanics(t *testing.T) { panic("on purpose") }

func TestGoexits(t *testing.T) { runtime.Goexit() }

func TestExits(t *testing.T) { os.Exit(0) }

func TestLogsTooLate(t *testing.T) {
	done := make(chan bool)
	go func() {
		close(done)
		t.Log("too late")
	}()
	<-done
}

func TestNeedsAFolder(t *testing.T) { t.TempDir() }

func pingPong(note func(...any)) {
	var all sync.WaitGroup
	var lock sync.Mutex
	for i := range 3 {
		all.Go(func() {
			note("wants", i)
			lock.Lock()
			note("has", i)
			lock.Unlock()
		})
	}
	all.Wait()
}

func TestBare(t *testing.T) { pingPong(func(...any) {}) }

func TestDressed(t *testing.T) {
	t.Parallel()
	t.Cleanup(func() { t.Log("clean") })
	t.Run("sub", func(t *testing.T) {
		pingPong(func(args ...any) { t.Helper(); t.Log(args...) })
	})
}

func BenchmarkNotRun(b *testing.B) {
	b.ReportAllocs()
	b.RunParallel(func(pb *testing.PB) { pb.Next() })
	for b.Loop() {
		panic("run")
	}
}

func FuzzNotRun(f *testing.F) {
	f.Add(1)
	f.Fuzz(func(*testing.T, int) { panic("run") })
}
