//go:build interlock

package boot

import (
	"interlock/arch"
	"unsafe"
)

// multibootInfo is what the loader tells us (Multiboot Specification, section 3.3).
type multibootInfo struct {
	flags                    uint32
	_                        [4]uint32
	moduleCount, modules     uint32
	_                        [4]uint32
	memoryMapSize, memoryMap uint32
}

const (
	hasModules   = 1 << 3
	hasMemoryMap = 1 << 6
	availableRAM = 1
)

type module struct{ start, end uint32 }

// A memoryRegion is packed, so its 64-bit fields are given in halves.
type memoryRegion struct {
	entrySize     uint32 // not counting this field
	start, length [2]uint32
	kind          uint32
}

func join(halves [2]uint32) uintptr { return uintptr(halves[1])<<32 | uintptr(halves[0]) }

// initrd returns the first module, or nil if there is none.
func (info *multibootInfo) initrd() []byte {
	if info.flags&hasModules == 0 || info.moduleCount == 0 {
		return nil
	}
	m := arch.At[module](uintptr(info.modules))
	return arch.Bytes(uintptr(m.start), uintptr(m.end-m.start))
}

// end returns the first address past the initrd.
func (info *multibootInfo) end() uintptr {
	archive := info.initrd()
	return uintptr(unsafe.Pointer(unsafe.SliceData(archive))) + uintptr(len(archive))
}

// addMemory gives the page allocator all usable RAM from the address floor up.
func (info *multibootInfo) addMemory(floor uintptr) {
	if info.flags&hasMemoryMap == 0 {
		arch.Crash("the boot loader gave no memory map")
	}
	for at := info.memoryMap; at < info.memoryMap+info.memoryMapSize; {
		region := arch.At[memoryRegion](uintptr(at))
		if start := join(region.start); region.kind == availableRAM {
			arch.AddMemory(max(start, floor), start+join(region.length))
		}
		at += region.entrySize + 4
	}
}
