package arch

// There is one address space, with four levels of page tables (SDM vol. 3,
// "4-Level Paging and 5-Level Paging"):
//
//	0                  unmapped, so that a nil pointer faults
//	4 KiB …            physical memory and devices, each at its own address
//	0x00c0_0000_0000   the heap (kernel/heap)
//	0x1000_0000_0000   threads' stacks
//	0x2000_0000_0000   what Reserve hands out
const reservedArea = 0x2000_0000_0000

// A pageEntry is one entry of a page table.
type pageEntry uintptr

const (
	pagePresent  pageEntry = 1 << 0
	pageWritable pageEntry = 1 << 1
	pageLarge    pageEntry = 1 << 7

	largePageSize = 2 << 20
)

func (e pageEntry) address() uintptr { return uintptr(e) & 0x000f_ffff_ffff_f000 }

// walk returns the entry that maps address with a page of the given size, or
// with a larger one. It makes missing tables if asked to, and else returns nil.
//
//go:nosplit
func walk(address, pageSize uintptr, create bool) *pageEntry {
	table := pageTableRoot()
	for shift := uint(39); ; shift -= 9 {
		entry := At[pageEntry](table + address>>shift&511*8)
		if 1<<shift == pageSize || *entry&pageLarge != 0 {
			return entry
		}
		if *entry&pagePresent == 0 {
			if !create || memory.free == 0 {
				return nil
			}
			*entry = pageEntry(allocPage()) | pagePresent | pageWritable
		}
		table = entry.address()
	}
}

// entryOf returns the page-table entry for address, or nil if it has none.
func entryOf(address uintptr) *pageEntry { return walk(address, PageSize, false) }

// Mapped reports whether address can be read.
func Mapped(address uintptr) bool {
	entry := entryOf(address)
	return address < 1<<47 && entry != nil && *entry&pagePresent != 0
}

// Map puts a page of zeros at an unmapped address. It fails if RAM has run out.
// Context: any.
func Map(address uintptr) bool {
	flags := DisableInterrupts()
	memory.lock.Lock()
	entry := walk(address, PageSize, true)
	ok := entry != nil && memory.free > 0
	if ok {
		*entry = pageEntry(allocPage()) | pagePresent | pageWritable
	}
	memory.lock.Unlock()
	RestoreInterrupts(flags)
	return ok
}

// Unmap frees the page that Map put at address. CPUs may still remember it, so
// the address must lie unused until a ResumeOthers has flushed their TLBs.
// Context: any.
func Unmap(address uintptr) {
	flags := DisableInterrupts()
	memory.lock.Lock()
	entry := walk(address, PageSize, false)
	freePage(entry.address())
	*entry = 0
	memory.lock.Unlock()
	RestoreInterrupts(flags)
}

var reserved uintptr // Guarded by the memory lock.

// Reserve returns size bytes of zeros for good, between unmapped pages. The
// garbage collector neither frees nor reads them.
func Reserve(size uintptr) []byte {
	start := ReserveAddresses(size)
	for page := start; page < start+size; page += PageSize {
		if !Map(page) {
			Crash("out of memory: the kernel's own tables do not fit in this much RAM")
		}
	}
	return Bytes(start, size)
}

// ReserveAddresses is Reserve for a caller that will Map the pages itself.
func ReserveAddresses(size uintptr) uintptr {
	flags := DisableInterrupts()
	memory.lock.Lock()
	start := reservedArea + reserved
	reserved += (size+PageSize-1)&^(PageSize-1) + PageSize
	memory.lock.Unlock()
	RestoreInterrupts(flags)
	return start
}

// protectImage refines the map that boot.S made: page 0 goes, the kernel's code
// and constants become read-only, and RAM beyond 4 GiB appears.
func protectImage() {
	const imageStart, mappedAtBoot = 1 << 20, 4 << 30
	for large := uintptr(0); large < image.End; large += largePageSize {
		table := allocPage()
		for i := range uintptr(512) {
			page := large + i*PageSize
			entry := pageEntry(page) | pagePresent | pageWritable
			if page == 0 {
				entry = 0
			} else if page >= imageStart && page < image.DataStart {
				entry &^= pageWritable
			}
			*At[pageEntry](table + i*8) = entry
		}
		*walk(large, largePageSize, false) = pageEntry(table) | pagePresent | pageWritable
	}
	for _, r := range memory.untouched {
		for large := max(r.start, mappedAtBoot) &^ (largePageSize - 1); large < r.end; large += largePageSize {
			*walk(large, largePageSize, true) = pageEntry(large) | pagePresent | pageWritable | pageLarge
		}
	}
	FlushTLB()
}
