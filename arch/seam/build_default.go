//go:build !fast && !race

package seam

// Which reports this build makes.
const (
	On      = true  // Any at all.
	Watched = false // Accesses to memory.
	Deep    = false // What happens inside primitives.
)
