//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"unsafe"
)

// The explorer asks these, to know whether a thread would have to wait. A tag comes first in its object.

//go:linkname isLocked
func isLocked(tag *seam.Tag) bool { return (*Mutex)(unsafe.Pointer(tag)).locked }

//go:linkname isBusy
func isBusy(tag *seam.Tag) bool { return (*WaitGroup)(unsafe.Pointer(tag)).count != 0 }
