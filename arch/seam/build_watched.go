//go:build !fast && race && !deep

package seam

// Which reports this build makes.
const (
	On      = true  // Any at all.
	Watched = true  // Accesses to memory.
	Deep    = false // What happens inside primitives.
)
