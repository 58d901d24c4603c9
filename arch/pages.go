package arch

// The page allocator: which physical pages are free.

// PageSize is the size of a page, in bytes.
const PageSize = 4096

type region struct{ start, end uintptr }

var memory struct {
	// Guards the fields below and the page tables. Growing a stack takes it
	// too, so every function that runs under it must be nosplit.
	lock RawLock

	untouched [16]region // Never handed out. Listing their pages would slow the boot.
	regions   int
	freed     uintptr // A list, linked through the first word of each page.
	free      uintptr // In bytes.
	total     uintptr
}

// AddMemory gives the allocator the whole pages between two physical addresses.
// Context: during boot only.
func AddMemory(start, end uintptr) {
	start, end = (start+PageSize-1)&^(PageSize-1), end&^(PageSize-1)
	if start >= end || memory.regions == len(memory.untouched) {
		return
	}
	memory.untouched[memory.regions] = region{start, end}
	memory.regions++
	memory.free += end - start
	memory.total += end - start
}

// Memory returns how many bytes of RAM are free, and how many the allocator has in all.
func Memory() (free, total uintptr) { return memory.free, memory.total }

// allocPage returns the address of a page of zeros, or 0 if there is none.
//
//go:nosplit
func allocPage() uintptr {
	page := memory.freed
	if page != 0 {
		memory.freed = *At[uintptr](page)
	}
	for i := 0; page == 0 && i < len(memory.untouched); i++ {
		if r := &memory.untouched[i]; r.start < r.end {
			page = r.start
			r.start += PageSize
		}
	}
	if page != 0 {
		memory.free -= PageSize
		zeroPage(page)
	}
	return page
}

//go:nosplit
func freePage(page uintptr) {
	*At[uintptr](page), memory.freed = memory.freed, page
	memory.free += PageSize
}
