package report

import (
	"interlock/arch"
	"interlock/kernel/console"
)

const (
	protocolVersion = 1
	cleanExit       = 0x10 // QEMU then exits with 33, which it never does by itself.
)

// A Status says how a run ended.
type Status string

// The ways to end.
const (
	OK          Status = "ok"
	Found       Status = "finding"
	Interrupted Status = "interrupted"
	Reset       Status = "reset" // The shell wants a fresh machine.
)

// Hello tells the host that the kernel is up.
func Hello() {
	console.Begin("hello").Int("version", protocolVersion).Int("cpus", arch.CPUs()).End()
}

var (
	// OnExit, if set, replaces the program's normal end. The explorer uses it.
	OnExit func()

	lastWords []func()
)

// AtFinish adds a function that sends records just before the result, however
// the run ends. It runs with the other CPUs stopped, and must take no lock.
// Context: during boot only.
func AtFinish(send func()) { lastWords = append(lastWords, send) }

// Finish ends the run, and does not return.
// Context: any.
func Finish(status Status) {
	if status == OK && OnExit != nil {
		OnExit()
	}
	console.Seize()
	for len(lastWords) > 0 {
		send := lastWords[0]
		lastWords = lastWords[1:] // First, in case it crashes and we come here again.
		send()
	}
	console.Begin("result").String("status", string(status)).End()
	arch.PowerOff(cleanExit)
}

// stopOnInterruptKey is the usual console.OnInterruptKey.
func stopOnInterruptKey() { Finish(Interrupted) }
