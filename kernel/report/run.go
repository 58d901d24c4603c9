package report

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/kernel/console"
)

// A Status says how a run ended.
type Status = protocol.Status

// The ways to end.
const (
	OK          = protocol.Finished
	Found       = protocol.Found
	Interrupted = protocol.Interrupted
	Reset       = protocol.Reset
)

// Hello tells the host that the kernel is up.
func Hello() {
	console.Begin(protocol.HelloRecord).Int("version", protocol.Version).Int("cpus", arch.CPUs()).End()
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
	console.Begin(protocol.ResultRecord).String("status", string(status)).End()
	arch.PowerOff(protocol.CleanExit)
}

// stopOnInterruptKey is the usual console.OnInterruptKey.
func stopOnInterruptKey() { Finish(Interrupted) }
