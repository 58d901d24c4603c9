// Bench is the program behind `interlock bench`. It prints Go's benchmark format.
//
//	bench UNIT MILLISECONDS [PATTERN]
//
// UNIT is what to call a nanosecond of the guest's clock: under --icount it is one
// instruction. A round must last MILLISECONDS to be reported. Without a PATTERN
// it runs the benchmarks of baseline.go, which tools/dev/linux has too.
package main

import (
	"fmt"
	"interlock/sched"
	"interlock/user/program"
	"os"
	"regexp"
	"slices"
	"strconv"
)

// A benchmark performs about n operations in each call of round.
type benchmark struct {
	name     string
	round    func(n int) result
	parallel bool // It means nothing on one CPU.
}

// A result is what one round did.
type result struct {
	elapsed  sched.Duration
	ops      int
	switches int
	more     string // Further values, each with its unit.
}

var (
	unit     string
	shortest sched.Duration
)

func main() {
	println("started") // The host times the boot by this line.
	if len(os.Args) < 3 {
		program.Refuse("this program is run by `interlock bench`")
	}
	milliseconds, _ := strconv.Atoi(os.Args[2])
	unit, shortest = os.Args[1], sched.Duration(milliseconds)*sched.Millisecond

	chosen := baseline
	if len(os.Args) > 3 {
		pattern := regexp.MustCompile(os.Args[3])
		chosen = slices.DeleteFunc(slices.Concat(baseline, scaling(), fairness(), delays()),
			func(b benchmark) bool { return !pattern.MatchString(b.name) })
	}
	for _, b := range chosen {
		if b.parallel && sched.CPUs() == 1 {
			continue
		}
		r := b.measure()
		fmt.Printf("Benchmark%s-%d %d %.2f %s/op %.2f switches/op%s\n", b.name, sched.CPUs(), r.ops,
			float64(r.elapsed)/float64(r.ops), unit, float64(r.switches)/float64(r.ops), r.more)
	}
}

// measure returns the first round that is long enough. Those before it warm up.
func (b benchmark) measure() result {
	for n := 10; ; {
		r := b.round(n)
		if r.elapsed >= shortest {
			return r
		}
		aim := 1.2 * float64(shortest) / float64(r.elapsed+1)
		n = int(float64(n)*min(aim, 10)) + 1
	}
}
