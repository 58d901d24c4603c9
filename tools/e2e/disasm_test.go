package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheSpinlockUsesLockCmpxchg(t *testing.T) {
	r := Interlock(t, "disasm", "counter", "SpinLock.Lock")
	assert.Contains(t, r.Stdout, "LOCK CMPXCHG", "%v", r)
}

func TestDisasmShowsAnIncrementAsThreeSteps(t *testing.T) {
	t.Parallel()
	file := Save(t, `package main

var counter int

func increment() {
	counter++
}

func main() {
	increment()
	println(counter)
}`)
	r := Interlock(t, "disasm", file, "increment")
	assert.Regexp(t, `main.go:6  counter\+\+\n.*INCQ main.counter\(SB\) +// load, add, store`, r.Stdout, "%v", r)
	assert.NotContains(t, r.Stdout, "LOCK")

	r = Interlock(t, "disasm", file, "decrement")
	assert.Equal(t, 2, r.Status)
	assert.Contains(t, r.Stderr, `no function "decrement"`)
}
