package e2e

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"interlock/tools/report"
)

const randomPrelude = `package main

import (
	"fmt"
	"interlock/sched"
	"interlock/sync"
	"interlock/user/check"
	"os"
	"strconv"
	"sync/atomic"
)

var (
	x, y      int
	seen      [3]int
	box       = new(int)
	v         [2]sync.Volatile[int]
	n         atomic.Int64
	m, other  sync.Mutex
	s         = sync.NewSemaphore(1)
	c         = make(chan int, 1)
	monitors  = [2]*sync.Monitor{sync.NewMonitor(sync.Mesa), sync.NewMonitor(sync.Hoare)}
	condition = [2]*sync.Condition{monitors[0].NewCondition(), monitors[1].NewCondition()}
)

func together(bodies ...func(me int)) {
	var threads []*sched.Thread
	for me, body := range bodies {
		threads = append(threads, sched.Spawn("", func() { body(me) }))
	}
	for _, t := range threads {
		t.Join()
	}
	fmt.Println(x, y, *box, seen, v[0].Load(), v[1].Load(), n.Load())
}

func main() {
	which, _ := strconv.Atoi(os.Args[1])
	programs[which]()
}

var programs = []func(){
`

// In a pattern, S is an access, T a statement, B a random bit, and K a bit that stays the same.
var (
	randomAccesses = []string{
		"x++", "y = x + 1", "x = 2 * y", "seen[me] = x", "seen[me] += y", "if x == B { y = 5 }", "*box++", "box = new(int)",
		"v[B].Store(me + 1)", "seen[me] += v[B].Load()", "seen[me] += int(n.Add(1))",
	}
	randomStatements = []string{
		"S", "S", "S", "S; S", "m.Lock(); S; m.Unlock()", "m.Lock(); S; m.Unlock()", "other.Lock(); T; other.Unlock()",
		"if m.TryLock() { S; m.Unlock() }", "if m.LockFor(1) { S; m.Unlock() }", "s.Wait(); S; s.Signal()", "s.Signal()", "s.Wait()",
		"c <- me", "select { case seen[me] = <-c: default: }", "print(me)", "sync.Fence()", "go func() { S }()",
		"monitors[K].Enter(); S; condition[K].Signal(); S; monitors[K].Leave()",
		"monitors[K].Enter(); if x == 0 { condition[K].Wait() }; S; monitors[K].Leave()",
		"saved := sync.DisableInterrupts(); S; sync.RestoreInterrupts(saved)", `check.Assert(x != 2, "two")`,
	}
	// Entry and exit sections, of which a random lock has two.
	randomGates = [][2]string{
		{"v[me%2].Store(1)", "v[me%2].Store(0)"},
		{"for v[1-me%2].Load() == 1 {}", ""},
		{"for x != me%2 {}", "x = 1 - me%2"},
		{"y = me; for v[1-me%2].Load() == 1 && y == me {}", ""},
		{"for !n.CompareAndSwap(0, 1) {}", "n.Store(0)"},
		{"s.Wait()", "s.Signal()"},
		{"m.Lock()", "m.Unlock()"},
		{"for other.Lock(); *box != 0; other.Lock() { other.Unlock() }; *box = 1; other.Unlock()", "other.Lock(); *box = 0; other.Unlock()"},
		{
			"monitors[K].Enter(); for seen[0] != 0 { condition[K].Wait() }; seen[0] = 1; monitors[K].Leave()",
			"monitors[K].Enter(); seen[0] = 0; condition[K].Signal(); monitors[K].Leave()",
		},
	}
	randomFlags = []string{"", "", "", "--memory=tso", "--memory=pso", "--cpus=1", "--cpus=2"}
)

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// fill replaces the letters of a pattern.
func fill(r *rand.Rand, pattern, k string) string {
	return placeholder.ReplaceAllStringFunc(pattern, func(letter string) string {
		switch letter {
		case "S":
			return fill(r, pick(r, randomAccesses), k)
		case "T":
			return fill(r, pick(r, randomStatements[:6]), k)
		case "B":
			return strconv.Itoa(r.IntN(2))
		}
		return k
	})
}

var placeholder = regexp.MustCompile(`\b[STBK]\b`)

func randomProgram(seed uint64) (source, flags string) {
	r := rand.New(rand.NewPCG(seed, 0))
	k, flags, threads := strconv.Itoa(r.IntN(2)), pick(r, randomFlags), 2
	if flags == "" {
		threads += r.IntN(2)
	}
	if seed%3 == 0 {
		order := r.Perm(len(randomGates))
		a, b := randomGates[order[0]], randomGates[order[1]]
		return fill(r, fmt.Sprintf("check.CriticalSection(2, func(me int) {\n%s\n%s\n}, func(me int) {\n%s\n%s\n})", a[0], b[0], b[1], a[1]), k), flags
	}
	source = "together("
	for range threads {
		source += "func(me int) {\n"
		for range 5 - threads {
			source += "{ " + fill(r, pick(r, randomStatements), k) + " }\n"
		}
		source += "}, "
	}
	return source + ")", flags
}

func kindsFound(e exploration) (kinds []report.Verdict) {
	for _, f := range e.Findings {
		kinds = append(kinds, f.Kind)
	}
	return slices.Compact(kinds)
}

func TestTheReductionsLoseNothing(t *testing.T) {
	t.Parallel()
	programs := uint64(90)
	if testing.Short() {
		programs = 4
	}
	source := randomPrelude
	for seed := range programs {
		program, _ := randomProgram(seed)
		source += "func() { " + program + " },\n"
	}
	file := Save(t, source+"}\n\nvar _ = check.Assert\n")
	for seed := range programs {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			program, flags := randomProgram(seed)
			args := append([]string{file, fmt.Sprint(seed), "--all"}, strings.Fields(flags)...)
			reduced, whole := exploreTarget(t, args...), exploreTarget(t, append(args, "--reduce=false")...)
			t.Logf("%s %s\n%d states against %d", program, flags, reduced.States, whole.States)
			require.True(t, reduced.Complete && whole.Complete, "%v\n%v", reduced, whole)
			assert.Less(t, reduced.States, whole.States)
			assert.Equal(t, kindsFound(whole), kindsFound(reduced))
			assert.Equal(t, whole.Outcomes, reduced.Outcomes)
			assert.Equal(t, whole.Properties, reduced.Properties)
			assert.Equal(t, whole.Bound, reduced.Bound)
		})
	}
}
