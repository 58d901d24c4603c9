package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

const tooLarge = `package main

import (
	"os"
	"sync"
)

var n, sum int

func main() {
	var group sync.WaitGroup
	var mutex sync.Mutex
	work := map[string]func(){
		"locked": func() { for range 300 { mutex.Lock(); n++; mutex.Unlock() } },
		"racy":   func() { for range 300 { n++ } },
		"crowd":  func() { for range 40 { go func() { select {} }() } },
		"hoard":  func() { hoard = make([]byte, 3<<20) },
		"loop":   func() { x := 1; for x != 0 { x = x*3 | 1 }; sum = x }, // for ever
	}[os.Args[1]]
	for range 4 {
		group.Go(work)
	}
	if group.Wait(); n != 1200 {
		panic("an update was lost")
	}
}

var hoard []byte
`

func TestALimitIsNeverAProof(t *testing.T) {
	t.Parallel()
	file := Save(t, tooLarge)
	for _, c := range []struct {
		args []string
		says string
	}{
		{[]string{"locked", "--max-states=500"}, "every schedule of up to"},
		{[]string{"locked", "--timeout=1ms"}, "longer --timeout"},
		{[]string{"crowd", "--max-states=500"}, "more than 32 threads"},
		{[]string{"hoard"}, "more changing data"},
		{[]string{"loop", "--timeout=1s"}, fmt.Sprintf("main.go:%d", LineOf(t, tooLarge, "// for ever"))},
	} {
		t.Run(fmt.Sprint(c.args), func(t *testing.T) {
			e := exploreTarget(t, append([]string{file}, c.args...)...)
			e.Expect(t, "incomplete", c.says)
			assert.False(t, e.Complete)
			assert.Equal(t, map[string]string{"deadlock-freedom": "unknown"}, e.Properties)
		})
	}
	t.Run("sampling still hunts", func(t *testing.T) {
		e := exploreTarget(t, file, "racy", "--races=false", "--max-states=500")
		e.Expect(t, "panic", "an update was lost", "more steps")
	})
}

func TestExploreRefusesBadFlags(t *testing.T) {
	t.Parallel()
	for flag, says := range map[string]string{"--cpus=0": "1 to 32", "--cpus=33": "1 to 32", "--memory=arm": "sc, tso or pso", "--ram=64M": "512M"} {
		exploreTarget(t, "peterson", flag).Expect(t, "error", says)
	}
}

// BenchmarkExplore times the command, from start to end.
func BenchmarkExplore(b *testing.B) {
	for _, c := range []struct {
		name string
		args []string
	}{
		{"Peterson", []string{"peterson"}},
		{"Seats", []string{"philosophers", "strategy=seats", "n=5"}},
		{"Asymmetric", []string{"philosophers", "strategy=asymmetric", "n=5"}},
		{"And", []string{"philosophers", "strategy=and", "n=5"}},
		{"Monitor", []string{"philosophers", "strategy=monitor", "n=5"}},
		{"MillionStates", []string{explorerData(b, "algorithms"), "bakery", "--max-states=1000000", "--ram=1G"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			exploreTarget(b, append(c.args, "--max-states=1")...)
			var e exploration
			for b.Loop() {
				e = exploreTarget(b, c.args...)
			}
			b.ReportMetric(float64(e.States), "states")
			b.ReportMetric(float64(e.Transitions*b.N)/b.Elapsed().Seconds(), "transitions/s")
		})
	}
	b.Run("NewLock", func(b *testing.B) {
		source := readText(b, explorerData(b, "replays/lock.go"))
		for b.Loop() {
			exploreTarget(b, Save(b, fmt.Sprintf("%s\nfunc init() { println(%d) }", source, time.Now().UnixNano())))
		}
	})
	b.Run("Catalogue", func(b *testing.B) {
		for b.Loop() {
			for _, r := range catalogueRows(b) {
				exploreTarget(b, r.args...)
			}
		}
	})
}
