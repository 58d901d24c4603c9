// Package pool hands out the explorer's own memory. The heap will not do: it
// is part of the state that the explorer saves and restores.
package pool

import "unsafe"

// A Pool is memory that is taken from one end and not given back.
type Pool struct{ rest []byte }

// New makes a pool of memory, whose contents do not matter.
func New(memory []byte) Pool { return Pool{memory} }

// Left returns the number of bytes that remain.
func (p *Pool) Left() int { return len(p.rest) }

// Take returns size bytes at a multiple of align, or nil if too few remain.
// They are not cleared, so that memory that is never used is never touched.
func (p *Pool) Take(size, align int) []byte {
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(p.rest)))) & (align - 1)
	if skip+size >= len(p.rest) {
		return nil
	}
	taken := p.rest[skip : skip+size : skip+size]
	p.rest = p.rest[skip+size:]
	return taken
}

// Room returns an empty slice with a capacity of n, which append must not pass.
func Room[T any](p *Pool, n int) []T {
	var element T
	memory := p.Take(max(n, 1)*int(unsafe.Sizeof(element)), 128)
	if memory == nil {
		panic("the explorer's tables do not fit: raise --ram")
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), n)[:0]
}

// Make returns n zero values.
func Make[T any](p *Pool, n int) []T {
	s := Room[T](p, n)[:n]
	clear(s)
	return s
}
