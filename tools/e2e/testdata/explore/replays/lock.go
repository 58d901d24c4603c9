// A lock that tests, and only then sets.
package main

import (
	"interlock/sync"
	"interlock/user/check"
)

func main() {
	var busy sync.Volatile[bool]
	check.CriticalSection(2, func(int) {
		for busy.Load() {
		}
		busy.Store(true)
	}, func(int) {
		busy.Store(false)
	})
}
