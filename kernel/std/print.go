//go:build interlock

package std

import (
	"interlock/arch"
	"interlock/kernel/console"
	"unsafe"
)

// One print or println is several calls. Its text is gathered here, so that it
// reaches the console in one piece unless it is long.
var statement struct {
	lock  arch.RawLock // Guards the fields below. Held with interrupts off.
	flags arch.Flags
	text  [256]byte
	used  int
}

//go:linkname beginPrint runtime.printlock
func beginPrint() {
	flags := arch.DisableInterrupts()
	statement.lock.Lock()
	statement.flags = flags
}

//go:linkname printString runtime.printstring
func printString(s string) {
	for s != "" {
		n := copy(statement.text[statement.used:], s)
		s = s[n:]
		if statement.used += n; statement.used == len(statement.text) {
			flushPrint()
		}
	}
}

//go:linkname endPrint runtime.printunlock
func endPrint() {
	flushPrint()
	flags := statement.flags
	statement.flags = 0
	statement.lock.Unlock()
	arch.RestoreInterrupts(flags)
}

func flushPrint() {
	console.Write(unsafe.String(&statement.text[0], statement.used))
	clear(statement.text[:statement.used])
	statement.used = 0
}
