package explore

import (
	"fmt"
	"strings"

	"interlock/qemu"
)

// hearAssumption keeps a sentence on what the search has not covered in full, with the line that first did it.
func (l *listener) hearAssumption(m qemu.Message) error {
	var a struct {
		Text  string
		Stack []uint64
	}
	if err := m.Decode(&a); err != nil {
		return err
	}
	if place, ok := l.table.Place(a.Stack); ok {
		a.Text = fmt.Sprintf("%s (%s).", strings.TrimSuffix(a.Text, "."), place.FileLine())
	}
	l.assumptions = append(l.assumptions, a.Text)
	return nil
}
