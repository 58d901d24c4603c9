//go:build !interlock

package arch

// Current returns the task that is running. This twin of current.go is for
// editors, go vet and host tests, which use the stock runtime.
func Current() *Task { panic("this code runs only inside the kernel: use `interlock run`") }
