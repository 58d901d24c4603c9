//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/bytealg"
	"unsafe"
)

// This file reads the linker's tables, which map code addresses to functions,
// files and lines. The format is described at https://go.dev/s/go12symtab.

// A funcInfo describes one function. After it come npcdata offsets of tables
// indexed by code address, then nfuncdata offsets of other data.
type funcInfo struct {
	entryOffset        uint32
	nameOffset         int32
	argsSize           int32
	deferreturn        uint32 // Where a recovered panic resumes, from the entry.
	pcsp, pcfile, pcln uint32
	npcdata            uint32
	firstFile          uint32
	_                  int32
	id                 abi.FuncID
	flags              abi.FuncFlag
	_                  byte
	nfuncdata          uint8
}

// An inlinedCall is one node of a function's tree of inlined calls.
type inlinedCall struct {
	id         abi.FuncID
	nameOffset int32
	callSite   int32 // An instruction, from the entry, whose position is the call's.
	_          int32
}

// findFunc returns the function that holds pc, or nil.
func findFunc(pc uintptr) *funcInfo {
	m := &firstmoduledata
	low, high := 0, len(m.ftab)-1
	if pc < m.text+uintptr(m.ftab[low].entry) || pc >= m.text+uintptr(m.ftab[high].entry) {
		return nil
	}
	for high-low > 1 {
		if middle := (low + high) / 2; m.text+uintptr(m.ftab[middle].entry) <= pc {
			low = middle
		} else {
			high = middle
		}
	}
	return (*funcInfo)(unsafe.Pointer(&m.pclntable[m.ftab[low].info]))
}

func (f *funcInfo) entry() uintptr { return firstmoduledata.text + uintptr(f.entryOffset) }

func (f *funcInfo) trailer(i uint32) uint32 {
	return *(*uint32)(unsafe.Add(unsafe.Pointer(f), unsafe.Sizeof(*f)+4*uintptr(i)))
}

// lookUp returns a table's value at pc, or -1. A table is a list of pairs: a
// change of the value, and for how many bytes of code the new value holds.
func (f *funcInfo) lookUp(table uint32, pc uintptr) int32 {
	if table == 0 {
		return -1
	}
	value, end := int32(-1), f.entry()
	for first := true; ; first = false {
		change := readVarint(&table)
		if change == 0 && !first {
			return -1
		}
		value += int32(change>>1) ^ -int32(change&1)
		end += uintptr(readVarint(&table))
		if pc < end {
			return value
		}
	}
}

func readVarint(offset *uint32) (v uint32) {
	for shift := 0; ; shift += 7 {
		b := firstmoduledata.pctab[*offset]
		*offset++
		v |= uint32(b&0x7f) << shift
		if b < 0x80 {
			return v
		}
	}
}

func (f *funcInfo) pcdata(which uint32, pc uintptr) int32 {
	if which >= f.npcdata {
		return -1
	}
	return f.lookUp(f.trailer(which), pc)
}

// funcdata returns one of the function's other tables, or nil.
func (f *funcInfo) funcdata(which uint32) unsafe.Pointer {
	const absent = 1<<32 - 1
	if which >= uint32(f.nfuncdata) || f.trailer(f.npcdata+which) == absent {
		return nil
	}
	return at(firstmoduledata.gofunc + uintptr(f.trailer(f.npcdata+which)))
}

// frameSize returns the distance from SP to the return address at pc.
func (f *funcInfo) frameSize(pc uintptr) uintptr { return uintptr(f.lookUp(f.pcsp, pc)) }

func (f *funcInfo) fileLine(pc uintptr) (string, int) {
	m := &firstmoduledata
	file := f.lookUp(f.pcfile, pc)
	if file < 0 {
		return "?", 0
	}
	return cString(&m.filetab[m.cutab[f.firstFile+uint32(file)]]), int(f.lookUp(f.pcln, pc))
}

// A sourceFunc is a function as the source has it, whether or not it was inlined.
type sourceFunc struct {
	id         abi.FuncID
	nameOffset int32
	callSite   uintptr // If it was inlined, a code address that stands for the call.
}

// sourceAt returns the innermost function at pc.
func (f *funcInfo) sourceAt(pc uintptr) sourceFunc {
	index := f.pcdata(abi.PCDATA_InlTreeIndex, pc)
	if index < 0 {
		return sourceFunc{id: f.id, nameOffset: f.nameOffset}
	}
	call := (*inlinedCall)(unsafe.Add(f.funcdata(abi.FUNCDATA_InlTree), uintptr(index)*unsafe.Sizeof(inlinedCall{})))
	return sourceFunc{call.id, call.nameOffset, f.entry() + uintptr(call.callSite)}
}

// name returns the function's name, with any type arguments shown as "...".
func (s sourceFunc) name() string {
	name := cString(&firstmoduledata.funcnametab[s.nameOffset])
	open, end := bytealg.IndexByteString(name, '['), bytealg.LastIndexByteString(name, ']')
	if open < 0 || end < open {
		return name
	}
	return name[:open] + "[...]" + name[end+1:]
}

func cString(p *byte) string {
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(p), n)) != 0 {
		n++
	}
	return unsafe.String(p, n)
}

// argumentSize returns how much of its caller's frame belongs to the function at pc. It is negative if unknown.
//
//go:linkname argumentSize
func argumentSize(pc uintptr) int { return int(findFunc(pc).argsSize) }
