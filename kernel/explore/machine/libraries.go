//go:build interlock

package machine

import (
	"interlock/kernel/explore/assume"
	"interlock/kernel/explore/hook"
)

// Some libraries note the time or draw a random number as they are initialised. To try each
// would multiply the states of every test that imports one, and fill its tables. So we try one.

// sparesLibrary reports whether such an initialiser is running before the first state, and if so owns up.
func (m *Machine) sparesLibrary() bool {
	if m.begun || !hook.LibraryIsStarting {
		return false
	}
	assume.That("A module that it imports reads the clock or makes a random choice as it is initialised, and only one result was tried.")
	return true
}

// chooseForProgram is seam.Chooser.
func chooseForProgram(n int) int {
	if theMachine.sparesLibrary() {
		return 0
	}
	return choose(n)
}
