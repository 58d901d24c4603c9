// Package hardware makes locks of atomic instructions.
package hardware

import "interlock/user/program"

// Group is this section of the catalogue.
var Group = program.Group{Title: "Locks in hardware", Programs: []*program.Program{
	&tasLock,
	&swapLock,
	&casLock,
	&boundedLock,
}}

var threadsParam = program.Number("threads", 2, 1, 32, "Threads that compete for the lock")
