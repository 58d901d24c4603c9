package sync

import (
	"interlock/arch/seam"
	"unsafe"
)

// Permits is for the seam's listeners, which may not call Value. It returns the
// free permits of the semaphore with the given tag, or 0 for any other kind of
// object. It takes no lock, so the answer may be out of date at once.
func Permits(kind seam.Kind, tag *seam.Tag) int {
	switch {
	case tag == nil:
	case kind == seam.SpinSemaphore:
		return int((*SpinSemaphore)(unsafe.Pointer(tag)).value.Load())
	case kind == seam.Semaphore:
		s := (*Semaphore)(unsafe.Pointer(tag))
		if n := s.quick.Load(); n != closed {
			return int(n)
		}
		return max(s.value, 0)
	}
	return 0
}
