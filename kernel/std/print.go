//go:build interlock

package std

import (
	"interlock/arch/seam"
	"interlock/kernel/console"
	"interlock/sched"
	"unsafe"
)

// One print or println is several calls. Its text is gathered here, so that it
// reaches the console in one piece unless it is long.
var statement struct {
	guard sched.Guard // Guards the fields below.
	text  [256]byte
	used  int
}

//go:linkname beginPrint runtime.printlock
func beginPrint() {
	seam.Access(seam.Print, nil, 0)
	statement.guard.Lock()
}

//go:linkname printString runtime.printstring
func printString(s string) {
	for s != "" {
		n := copy(statement.text[statement.used:], s)
		s = s[n:]
		statement.used += n
		if statement.used == len(statement.text) {
			flushPrint()
		}
	}
}

//go:linkname endPrint runtime.printunlock
func endPrint() {
	flushPrint()
	statement.guard.Unlock()
}

func flushPrint() {
	console.Write(unsafe.String(&statement.text[0], statement.used))
	clear(statement.text[:statement.used])
	statement.used = 0
}
