package seam

import "unsafe"

// These names keep older programs working. The kernel has no use for them.

// Listener hears every event, ahead of the kernel's own listeners, which it need not call.
//
// Deprecated: Use Subscribe.
var Listener = func(Event) {}

// OnPlain, if set, hears of plain reads and writes in the Listener's place.
//
// Deprecated: Use Subscribe.
var OnPlain func(op Op, address unsafe.Pointer, size uintptr)

// listenerNamed is set by the image builder, for a program whose source names one of those two.
// Other programs do not pay for them.
var listenerNamed string

// ServeListener passes events on to Listener and OnPlain, if the program may set them.
// Context: before the program starts, and after the kernel's own listeners have subscribed.
func ServeListener() {
	if listenerNamed == "" {
		return
	}
	Subscribe(func(e Event) {
		if OnPlain != nil && (e.Op == Read || e.Op == Write) {
			OnPlain(e.Op, e.Address, uintptr(e.Value))
		} else if Listener != nil {
			Listener(e)
		}
	}, Everything)
}

// Plain reports a Read or a Write.
//
// Deprecated: Use Access.
func Plain(op Op, address unsafe.Pointer, size uintptr) { Access(op, address, size) }

// Thorough has no effect.
//
// Deprecated: A listener tells Subscribe what it wants.
var Thorough = true

// Checker has no effect.
//
// Deprecated: A listener tells Subscribe what it wants.
var Checker func(Event)

// OnlyChecked returns false: every operation is reported to whoever wants it.
//
// Deprecated: There is no need to ask.
func OnlyChecked() bool { return false }
