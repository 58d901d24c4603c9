//go:build interlock

package heap

import "interlock/arch"

// An Object is a piece of the heap.
type Object struct {
	Base, Size uintptr // A small object's size is rounded up to that of its slot.
	Site       uintptr // The return address of the call that allocated it, or 0.
}

// Find returns the object that an address lies in. It takes no lock, so it
// serves in crash reports; the answer holds only for an object that is alive.
// Context: any.
func Find(address uintptr) (object Object, ok bool) {
	n, slot := locate(address)
	if n == 0 && FindDiverted != nil {
		return FindDiverted(address)
	}
	if n == 0 {
		return Object{}, false
	}
	p := pageAt(n)
	site := p.site
	if p.state == small {
		site = *siteOf(address, slot)
	}
	return Object{addressOf(n) + slot*p.size, p.size, uintptr(site)}, true
}

// FindDiverted, if set, is Find for the objects that Divert made.
var FindDiverted func(address uintptr) (Object, bool)

// Survived reports whether an address lies in an object that the last collection found alive.
func Survived(address uintptr) bool {
	n, slot := locate(address)
	return n != 0 && pageAt(n).marked.has(slot)
}

// Usage is the heap's accounts. Sizes are in bytes.
type Usage struct {
	Bytes, Objects           uint64 // Allocated, and not yet found to be garbage.
	TotalBytes, TotalObjects uint64 // Allocated since boot.
	Mapped                   uint64 // RAM that the heap holds.
	Goal                     uint64 // The size at which it will next be collected.
	Collections              uint64
}

// ReadUsage stops the world to count exactly.
// Context: any.
func ReadUsage() Usage {
	flags := lock()
	arch.StopOthers()
	unused := unclaimed()
	arch.ResumeOthers()
	u := Usage{
		Bytes: uint64(heap.live.bytes - unused.bytes), Objects: uint64(heap.live.objects - unused.objects),
		TotalBytes: uint64(heap.total.bytes - unused.bytes), TotalObjects: uint64(heap.total.objects - unused.objects),
		Mapped: uint64(heap.mapped * pageSize), Goal: uint64(heap.goal * pageSize), Collections: heap.collections,
	}
	unlock(flags)
	return u
}

// Extent returns the addresses within which all objects lie. Some pages may be unmapped.
func Extent() (start, end uintptr) { return heapStart, addressOf(heap.top) }
