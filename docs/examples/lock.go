// A lock for two threads. Its argument chooses an attempt: each mends the one before.
package main

import (
	"interlock/sync"
	"interlock/user/check"
	"os"
)

var (
	wants [2]sync.Volatile[bool]
	turn  sync.Volatile[int]
)

func lookFirst(me int) {
	for wants[1-me].Load() {
	}
	wants[me].Store(true)
}

func askFirst(me int) {
	wants[me].Store(true)
	for wants[1-me].Load() {
	}
}

func giveWay(me int) {
	wants[me].Store(true)
	turn.Store(1 - me)
	for wants[1-me].Load() && turn.Load() != me {
	}
}

func fenced(me int) {
	wants[me].Store(true)
	turn.Store(1 - me)
	sync.Fence()
	for wants[1-me].Load() && turn.Load() != me {
	}
}

func leave(me int) { wants[me].Store(false) }

func main() {
	attempts := map[string]func(int){"lookFirst": lookFirst, "askFirst": askFirst, "giveWay": giveWay, "fenced": fenced}
	check.Assert(len(os.Args) == 2 && attempts[os.Args[1]] != nil, "name an attempt: lookFirst, askFirst, giveWay or fenced")
	check.CriticalSection(2, attempts[os.Args[1]], leave)
}
