package e2e

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The rows in testdata/explore/language say what the explorer finds. These tests are about the rest.

func TestARandomSleepCostsNoStates(t *testing.T) {
	t.Parallel()
	const program = `package main
import ("math/rand"; "sync"; "time")
var _ = rand.Intn
func main() {
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() { time.Sleep(time.Duration(%s) * time.Millisecond) })
	}
	group.Wait()
}`
	fixed := exploreTarget(t, Save(t, fmt.Sprintf(program, "5")))
	random := exploreTarget(t, Save(t, fmt.Sprintf(program, "rand.Intn(100)")))
	random.meets(t, "verdict=ok assumptions=0")
	assert.Equal(t, fixed.States, random.States)
}

func TestMarksShowInNoMessage(t *testing.T) {
	t.Parallel()
	const source = `package main
import ("math/rand"; "time")
func main() {
	time.Sleep(rand.Intn(5) * time.Millisecond) // Here.
}`
	r := exploreTarget(t, Save(t, source)).Expect(t, "error", "rand.Intn(5) * time.Millisecond")
	assert.Equal(t, []int{LineOf(t, source, "Here")}, r.Lines())
}

func TestRunStaysRandom(t *testing.T) {
	t.Parallel()
	file := Save(t, `package main
import ("fmt"; "interlock/user/check"; "math/rand")
func main() { fmt.Println(rand.Int63(), check.Choose(1<<40), rand.New(rand.NewSource(42)).Intn(1000)) }`)
	var drawn, chosen, fixed [2]int
	for i, seed := range []string{"1", "2"} {
		_, err := fmt.Sscan(Run(t, file, "--races", "--seed", seed).Expect(t, "ok").Output, &drawn[i], &chosen[i], &fixed[i])
		require.NoError(t, err)
	}
	assert.NotEqual(t, drawn[0], drawn[1])
	assert.NotEqual(t, chosen[0], chosen[1])
	assert.Equal(t, [2]int{305, 305}, fixed, "as under go run")
}

func TestATableNamesTheChoices(t *testing.T) {
	t.Parallel()
	r := Interlock(t, "explore", "--timeout=0", Save(t, `package main
import ("interlock/user/check"; "math/rand"; "sync")
func main() {
	var pool sync.Pool
	pool.Put(1)
	for key := range map[string]int{"a": 1, "b": 2} {
		check.Assert(key == "a" || rand.Intn(3) < 2 || rand.Float64() > 0 || check.Choose(400) < 399 || pool.Get() == nil, "found")
		break
	}
}`))
	for _, words := range []string{`the range comes to key "b"`, "rand gives 2", "rand gives 0 ", "chooses 399", "the pool gives its value number 1"} {
		assert.Contains(t, r.Stdout+r.Stderr, words)
	}
}

func TestChoicesWithTheNewerGo(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the library again")
	}
	for _, env := range newerToolchain(t) {
		folder := explorerData(t, "language")
		for _, r := range commentedRows(t, folder) {
			switch r.args[0] {
			case "narrowRanges", "narrowRangesV2", "clockSeeds", "randomSleeps", "hashSeed",
				"everyOrder", "largeMap", "indirectOrders", "sortedAnyway", "addAgainInRange", "poolMayKeep":
				exploreWith(t, Command{Args: append([]string{folder}, r.args...), Env: []string{env}}).meets(t, r.expected)
			}
		}
	}
}

// On one CPU, with main the most urgent thread, each of these has only one schedule.
func TestGoRulesUnderRun(t *testing.T) {
	t.Parallel()
	file := Save(t, `package main
import ("interlock/sched"; "os"; "sync")
func beside(f func()) *sched.Thread {
	other := sched.Spawn("", f)
	sched.Current().SetPriority(sched.MinPriority)
	sched.Current().SetPriority(sched.MaxPriority)
	return other
}
func main() {
	sched.Current().SetPriority(sched.MaxPriority)
	var group sync.WaitGroup
	var pool sync.Pool
	switch n := new(int); os.Args[1] {
	case "reuse":
		group.Add(1)
		waiter := beside(group.Wait)
		group.Done()
		group.Add(1)
		waiter.Join()
	case "lateAdd":
		beside(func() { group.Add(1) })
		go group.Done()
		group.Wait()
	case "copy":
		cond := sync.NewCond(new(sync.Mutex))
		cond.Signal()
		duplicate := *cond
		duplicate.Signal()
	case "pool":
		beside(func() { *n = 1; pool.Put(n) })
		println(*pool.Get().(*int))
	case "afterPut":
		beside(func() { pool.Put(n); *n = 1 })
		println(*pool.Get().(*int))
	}
}`)
	run := func(name string, flags ...string) Result {
		return Run(t, file, append(flags, "--cpus", "1", name)...)
	}
	run("reuse").Expect(t, "panic", "WaitGroup is reused before previous Wait has returned")
	run("copy").Expect(t, "panic", "sync.Cond is copied")
	run("lateAdd", "--races").Expect(t, "data-race")
	assert.Equal(t, "1\n", run("pool", "--races").Expect(t, "ok").Output)
	run("afterPut", "--races").Expect(t, "data-race")
}
