package symbols

import (
	"debug/dwarf"
	"path"
	"slices"
)

// A Stretch is the code from Addr up to that of the next stretch.
type Stretch struct {
	Addr  uint64
	Place Frame // Its innermost frame in the user's own code. Empty if it has none.
}

// OwnCode divides the image's code by the line of the user's that it belongs to, in order of address.
func (t *Table) OwnCode() []Stretch {
	var starts []uint64
	for _, u := range t.units {
		if !t.hasOwnFile(u) {
			continue
		}
		t.load(u)
		for _, row := range u.lines {
			starts = append(starts, row.Address)
		}
		for _, b := range u.bodies {
			for _, r := range b.ranges {
				starts = append(starts, r[0], r[1])
			}
		}
	}
	slices.Sort(starts)
	var all []Stretch
	for _, addr := range slices.Compact(starts) {
		if place, _ := t.Place([]uint64{addr + 1}); len(all) == 0 || all[len(all)-1].Place != place {
			all = append(all, Stretch{addr, place})
		}
	}
	return all
}

func (t *Table) hasOwnFile(u *unit) bool {
	lines, _ := t.dwarf.LineReader(u.entry)
	return lines != nil && slices.ContainsFunc(lines.Files(), func(f *dwarf.LineFile) bool {
		return f != nil && Frame{File: path.Clean(f.Name)}.Own()
	})
}
