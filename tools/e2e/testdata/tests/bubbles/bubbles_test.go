package bubbles

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"interlock/user/check"
)

func TestClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		if got := start.UTC().Format(time.DateTime); got != "2000-01-01 00:00:00" {
			t.Fatal(got)
		}
		ticks := time.NewTicker(time.Hour)
		defer ticks.Stop()
		stopped := time.AfterFunc(time.Hour, func() { t.Error("fired") })
		time.Sleep(time.Minute)
		stopped.Stop()
		<-ticks.C
		if at := <-ticks.C; at.Sub(start) != 2*time.Hour || time.Since(start) != 2*time.Hour {
			t.Fatal(at, time.Now())
		}
	})
	if time.Now().Year() != 2026 {
		t.Fatal("the bubble's clock has leaked out")
	}
}

func TestTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		seen := false // Only Wait orders the uses of this.
		go func() { <-ctx.Done(); seen = true }()
		time.Sleep(5*time.Second - 1)
		synctest.Wait()
		if ctx.Err() != nil || seen {
			t.Fatal("early")
		}
		time.Sleep(1)
		synctest.Wait()
		if ctx.Err() != context.DeadlineExceeded || !seen {
			t.Fatal("late")
		}
	})
}

func TestWaitSeesBlockedThreads(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var all sync.WaitGroup
		var stages [2]int
		for i := range stages {
			all.Go(func() { stages[i] = 1; <-t.Context().Done() })
		}
		t.Cleanup(all.Wait)
		synctest.Wait()
		if stages != [2]int{1, 1} {
			t.Fatal(stages)
		}
	})
}

func TestTwoBubbles(t *testing.T) {
	for _, d := range []time.Duration{time.Second, time.Hour} {
		t.Run(d.String(), func(t *testing.T) {
			t.Parallel()
			synctest.Test(t, func(t *testing.T) {
				start := time.Now()
				<-time.After(d)
				if time.Since(start) != d {
					t.Fail()
				}
			})
		})
	}
}

func TestOutsideChannelHoldsTheClock(t *testing.T) {
	outside := make(chan int)
	go func() { time.Sleep(time.Millisecond); outside <- 1 }()
	synctest.Test(t, func(t *testing.T) {
		var got atomic.Bool
		go func() { <-outside; got.Store(true) }()
		time.Sleep(time.Second)
		if !got.Load() {
			t.Fail()
		}
	})
}

// On parallel CPUs, the clock must not move while the value is on its way from one thread to the next.
func TestRelayTakesNoTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		rounds := 1000
		if check.Exploring() {
			rounds = 2
		}
		there, back := make(chan int), make(chan int)
		defer close(there)
		go func() {
			for n := range there {
				back <- n
			}
		}()
		ticks := time.NewTicker(time.Second)
		defer ticks.Stop()
		for n := range rounds {
			at := <-ticks.C
			there <- n
			<-back
			if time.Since(at) != 0 {
				t.Fatal("the clock moved in round", n)
			}
		}
	})
}

func TestSameMoment(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		time.Sleep(time.Second) // A Wait is missing here.
		if ctx.Err() == nil {
			t.Fatal("not yet cancelled")
		}
	})
}

func TestAllBlocked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { <-make(chan int) })
}

func TestLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { go time.Sleep(time.Second) })
}
