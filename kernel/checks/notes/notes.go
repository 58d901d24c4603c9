// Package notes hangs the checkers' records from the objects that they are about.
//
// So a record lives just as long as its object, and a new lock at an old
// address starts with a clean slate.
package notes

import (
	"interlock/arch/seam"
	"sync/atomic"
	"unsafe"
)

// Notes are all that is remembered of one primitive or thread.
type Notes struct {
	owner uintptr // The tag's address, inverted so that the collector does not follow it.

	Made                 [5]uintptr // The backtrace of its constructor, if it has one.
	Order, Stats, Clocks Slot       // One for each checker.
	Serial               uint32     // What the trace calls it.
}

// Peek returns a tag's notes, or nil. A copy of an object does not share them.
func Peek(tag *seam.Tag) *Notes {
	if n := (*Notes)(atomic.LoadPointer(&tag.Record)); n != nil && n.owner == ^uintptr(unsafe.Pointer(tag)) {
		return n
	}
	return nil
}

// Of returns a tag's notes, which are blank at first.
func Of(tag *seam.Tag) *Notes {
	if n := Peek(tag); n != nil {
		return n
	}
	return attach(tag)
}

func attach(tag *seam.Tag) *Notes {
	if old := atomic.LoadPointer(&tag.Record); Peek(tag) == nil {
		fresh := &Notes{owner: ^uintptr(unsafe.Pointer(tag))}
		atomic.CompareAndSwapPointer(&tag.Record, old, unsafe.Pointer(fresh))
	}
	return (*Notes)(atomic.LoadPointer(&tag.Record))
}

// A Slot holds a pointer to one checker's own type of record.
type Slot struct{ record unsafe.Pointer }

// Get returns the record in a slot, or nil.
func Get[T any](s *Slot) *T { return (*T)(atomic.LoadPointer(&s.record)) }

// Fill puts a record in a slot unless another CPU has just done so, and returns the one that is there.
func Fill[T any](s *Slot, record *T) *T {
	atomic.CompareAndSwapPointer(&s.record, nil, unsafe.Pointer(record))
	return Get[T](s)
}
