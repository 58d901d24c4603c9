//go:build interlock

// Package synctest replaces Go's testing/synctest. interlock/kernel/std/bubble does the work.
package synctest

import (
	"interlock/kernel/std/bubble"
	"testing"
	"time"
	_ "unsafe" // For go:linkname.
)

//go:linkname runInBubble testing.runInBubble
func runInBubble(t *testing.T, f func(*testing.T))

// Test runs f in a bubble, whose clock moves only when all its threads are blocked, and waits for them all.
func Test(t *testing.T, f func(*testing.T)) { runInBubble(t, f) }

// Wait returns once every other thread of the caller's bubble is blocked or has ended.
func Wait() { bubble.Wait() }

// Sleep is time.Sleep and then Wait. Go has it from 1.27 on.
func Sleep(d time.Duration) {
	time.Sleep(d)
	Wait()
}
