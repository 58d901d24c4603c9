//go:build fast

package seam

// Which reports this build makes.
const (
	On      = false // Any at all.
	Watched = false // Accesses to memory.
	Deep    = false // What happens inside primitives.
)
