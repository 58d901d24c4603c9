// Package check is how a program states what must hold. The same statements
// serve `interlock run`, which tests one schedule, and `interlock explore`,
// which tests them all.
package check

import (
	"fmt"
	"interlock/arch/seam"
	"interlock/kernel/explore/hook"
	"interlock/kernel/report"
	"interlock/sched"
)

// Assert ends the run with the verdict `assertion` unless ok.
// Context: any.
func Assert(ok bool, message string) {
	if !ok {
		fail(report.Assertion, message, "")
	}
}

func fail(kind report.Kind, message, advice string) {
	var stack report.Stack
	report.Fatal(kind).Caller().Text(": ").Text(message).At(stack.Here()).End(advice)
}

// Exploring reports whether the program runs under the explorer.
func Exploring() bool { return seam.Steered() }

// Choose returns a number from 0 to n-1: a random one, or under the explorer each in turn.
// Context: any.
func Choose(n int) int {
	if n < 1 {
		seam.Misuse(seam.Nothing, nil, "asked check.Choose for one of no values", "Give it 1 or more.")
	}
	if !Exploring() {
		return seam.Choose(n)
	}
	value := chooseByDigits(n)
	hook.Tell(hook.Choice{Words: "chooses $signed", Number: uint64(value)})
	return value
}

// chooseByDigits makes a wide choice as several, since one can go only 255 ways.
func chooseByDigits(n int) int {
	const base = 255
	if n <= base {
		return seam.Choose(n)
	}
	high := base * chooseByDigits((n-1)/base+1)
	return high + seam.Choose(min(base, n-high))
}

// Logf prints a line of narration. Under the explorer it is silent, and so no
// part of an outcome.
func Logf(format string, args ...any) {
	if !Exploring() {
		fmt.Printf(format+"\n", args...)
	}
}

var bookkeeping sched.Guard

// Atomically runs f as one indivisible step. It is for the variables that a
// program keeps only to check itself, such as who is eating: it orders nothing
// else, so it hides no race. f must not sleep, nor call Atomically.
func Atomically(f func()) {
	mark(seam.BeginAtomic)
	if Exploring() {
		f()
	} else {
		bookkeeping.Lock()
		f()
		bookkeeping.Unlock()
	}
	mark(seam.EndAtomic)
}

func mark(op seam.Op) { seam.Emit(seam.Event{Op: op}) }
