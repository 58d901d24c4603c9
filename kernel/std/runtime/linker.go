//go:build interlock

package runtime

import "unsafe"

// The linker describes the image in firstmoduledata.
var firstmoduledata moduledata

type moduledata struct {
	_           uintptr
	funcnametab []byte
	cutab       []uint32
	filetab     []byte
	pctab       []byte
	pclntable   []byte
	ftab        []struct{ entry, info uint32 } // Sorted by entry, and ended by a sentinel.
	_           [3]uintptr
	text, etext uintptr
	_           [2]uintptr
	data, edata uintptr
	bss, ebss   uintptr
	_           [7]uintptr
	typeTables  // Differs between Go versions.
	_           [8]uintptr
	inittasks   []*initTask
	_           [16]uintptr
}

// An initTask is followed in memory by count code pointers.
type initTask struct{ state, count uint32 }

// globals returns the two ranges that hold every global variable with pointers.
//
//go:linkname globals
func globals() (data, dataEnd, bss, bssEnd uintptr) {
	m := &firstmoduledata
	return m.data, m.edata, m.bss, m.ebss
}

// The linker needs these names to write debug information for strings and channels.
type (
	stringStructDWARF struct {
		str *byte
		len int
	}
	sudog struct{ elem unsafe.Pointer }
	waitq struct{ first, last *sudog }
	hchan struct{ recvq, sendq waitq }
	scase struct{ c, elem unsafe.Pointer }
)

// These types must stay reachable. The debug information refers to the first two.
// A map's type brings an empty name, which the linker puts first because it is the
// shortest. Otherwise a real name would get offset 0, which means "no name".
var linkerTypes [3]any

func keepLinkerTypes() { linkerTypes = [3]any{unsafe.Pointer(nil), uintptr(0), map[int]int(nil)} }

// The linker sets buildVersion, and puts these functions in place of dead code.
var buildVersion string

func mapinitnoop()
func unreachableMethod() { fatal("called a method that the linker had discarded") }
