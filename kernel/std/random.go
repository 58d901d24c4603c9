//go:build interlock

package std

import (
	"interlock/arch/seam"
	"interlock/kernel/explore/assume"
	"interlock/kernel/explore/hook"
	"interlock/kernel/std/chance"
	_ "unsafe" // For go:linkname.
)

// random is behind math/rand, the order of maps and the seeds of hashes. The explorer
// gets a constant, so that equal states are equal. It makes its choices further
// up: see package chance, and runtime/maporder.go.
//
//go:linkname random runtime.rand
func random() uint64 {
	if seam.Steered() {
		return 0x5a3c_96e1_5a3c_96e1
	}
	return seam.Random()
}

//go:linkname choosesOrder
func choosesOrder() bool { return seam.Steered() && !chance.OneOrderWillDo() }

//go:linkname choose
func choose(n int) int { return seam.Choose(n) }

//go:linkname tell
func tell(words string, number uint64, text string) {
	hook.Tell(hook.Choice{Words: words, Number: number, Text: text})
}

//go:linkname assumeThat
func assumeThat(sentence string) { assume.That(sentence) }
