// Package shop has a bug that is no data race.
package shop

import "sync/atomic"

// A Shelf holds things for sale.
type Shelf struct{ left atomic.Int32 }

// Take takes one thing, and reports whether there was any.
func (s *Shelf) Take() bool {
	if s.left.Load() == 0 {
		return false
	}
	s.left.Add(-1)
	return true
}

// TakeSafely is Take, mended.
func (s *Shelf) TakeSafely() bool {
	for {
		left := s.left.Load()
		if left == 0 || s.left.CompareAndSwap(left, left-1) {
			return left != 0
		}
	}
}
