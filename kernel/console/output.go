// Package console is the serial line. It carries the program's output, the
// records that tell the host what happened (docs/protocol.md), and keystrokes.
package console

import (
	"interlock/arch"
	"interlock/arch/protocol"
	"interlock/arch/seam"
	"sync/atomic"
)

var line struct {
	holder atomic.Int32 // 1 + the CPU that is writing, or 0. Guards the fields below.
	flags  arch.Flags
	seized bool // A crash has taken the line for good.
	open   bool // A record has been begun and not ended.
}

// standalone is set if no host reads the line, but a person at a terminal.
var standalone bool

// Init sets up the console. If hosted, records are sent. Input is read if there
// is no host, or if the host will send some.
func Init(hosted, wantInput bool) {
	standalone = !hosted
	if standalone || wantInput {
		listen()
	}
}

// Divert, if set, gets the program's output in place of the serial line.
var Divert func(text string)

// Write sends program output, in one piece even if other CPUs are writing.
// Context: any.
func Write(text string) {
	if Divert != nil {
		seam.Access(seam.Print, nil, 0)
		Divert(text)
		return
	}
	lock()
	for i := range len(text) {
		if text[i] == protocol.RecordMark && !standalone {
			arch.WriteSerial(protocol.RecordMark)
		}
		put(text[i])
	}
	unlock()
}

// Say sends Interlock's own words, which are no part of the program's output.
// Context: any.
func Say(text string) { Begin(protocol.SayRecord).Prose("text", text).End() }

func put(b byte) {
	if b == '\n' && standalone {
		arch.WriteSerial('\r')
	}
	arch.WriteSerial(b)
}

func lock() {
	flags := arch.DisableInterrupts()
	for !line.seized && !tryLock() {
		arch.Pause()
	}
	line.flags = flags
}

func tryLock() bool { return line.holder.CompareAndSwap(0, int32(arch.CPU())+1) }

func unlock() {
	if flags := line.flags; !line.seized {
		line.holder.Store(0)
		arch.RestoreInterrupts(flags)
	}
}

// Seize stops the other CPUs and gives the caller the line for good, whoever
// holds its lock. A writer gets a moment to finish first.
func Seize() {
	const patience = 2e9 // nanoseconds
	arch.DisableInterrupts()
	if !arch.OthersStopped() {
		mine := func() bool { return line.holder.Load() == int32(arch.CPU())+1 || tryLock() }
		for began := arch.Nanoseconds(); !mine() && arch.Nanoseconds()-began < patience; {
			arch.Pause()
		}
		arch.StopOthers()
	}
	line.seized = true
	if line.open { // The host drops a record that is cut short.
		line.open = false
		put('\n')
	}
}

// Busy reports whether some CPU is in the middle of a record.
func Busy() bool { return line.open }
