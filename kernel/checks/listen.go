package checks

import "interlock/arch/seam"

// Start sets the checkers to listen.
// Context: during boot only.
func Start() {
	if seam.On {
		seam.Listener = Safety
	}
}
