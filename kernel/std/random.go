//go:build interlock

package std

import (
	"interlock/arch/seam"
	_ "unsafe" // For go:linkname.
)

// random is behind math/rand and the order of maps. The explorer gets a constant,
// far from both ends of the range so that no rejection sampling loops on it.
//
//go:linkname random runtime.rand
func random() uint64 {
	if seam.Steered() {
		return 0x5a3c_96e1_5a3c_96e1
	}
	return seam.Random()
}
