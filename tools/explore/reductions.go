package explore

import (
	"fmt"
	"slices"
	"strings"

	"interlock/arch/protocol"
)

// Reductions lists the values of Options.Without.
var Reductions = protocol.ReductionNames[:]

func (o Options) checkReductions() error {
	for _, name := range o.Without {
		if !slices.Contains(Reductions, name) {
			return fmt.Errorf("--without takes the names of reductions, and %q is none. They are %s", name, strings.Join(Reductions, ", "))
		}
	}
	return nil
}

// without returns the set of those that are turned off.
func (o Options) without() (set protocol.Reductions) {
	for bit, name := range Reductions {
		if o.Unreduced || slices.Contains(o.Without, name) {
			set |= 1 << bit
		}
	}
	return set
}
