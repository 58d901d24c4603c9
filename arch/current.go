//go:build interlock

package arch

import "runtime"

// Current returns the task that is running. Go keeps it in R14, so this costs nothing.
func Current() *Task { return (*Task)(runtime.G()) }
