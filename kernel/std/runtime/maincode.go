//go:build interlock

package runtime

import (
	"internal/stringslite"
	_ "unsafe" // For go:linkname.
)

// mainCode returns where the linker has put package main's functions, or the last run of them.
//
//go:linkname mainCode
func mainCode() (start, end uintptr) {
	m := &firstmoduledata
	for i := len(m.ftab) - 2; i >= 0; i-- {
		entry := m.text + uintptr(m.ftab[i].entry)
		inMain := stringslite.HasPrefix(cString(&m.funcnametab[findFunc(entry).nameOffset]), "main.")
		switch {
		case inMain && end == 0:
			start, end = entry, m.text+uintptr(m.ftab[i+1].entry)
		case inMain:
			start = entry
		case end != 0:
			return start, end
		}
	}
	return start, end
}
