//go:build interlock

package sync

import (
	"interlock/arch/seam"
	"interlock/kernel/explore/assume"
	"interlock/kernel/explore/hook"
	"interlock/sched"
	"internal/abi"
	"internal/runtime/sys"
	"unsafe"
)

// A Pool keeps a few spare values for reuse. It never sleeps, so fmt works in any context.
//
// In a watched build the library's own pools keep nothing, as Go allows. Their spares
// would make equal states look different to the explorer, and would order the
// threads that pass them on, so that printing hid races.
type Pool struct {
	tag seam.Tag

	// New, if set, makes a value when Get finds none.
	New func() any

	guard  sched.Guard // Guards the fields below.
	spares [8]any
	count  int
}

//go:linkname usesOwnPool runtime.usesOwnPool
func usesOwnPool(pc uintptr) bool

// keepsFor reports whether the code at an address is served from the spares.
func keepsFor(caller uintptr) bool { return !seam.Watched || usesOwnPool(caller) }

// Put offers a value for reuse. It happens before the Get that returns the value.
//
//go:noinline because it asks who has called it.
func (p *Pool) Put(value any) {
	if value == nil || !keepsFor(sys.GetCallerPC()) {
		return
	}
	p.lock()
	if p.count < len(p.spares) {
		seam.Access(seam.Publish, addressIn(value), 1)
		p.spares[p.count] = value
		p.count++
	} else {
		assume.That("It puts more than 8 values in a sync.Pool. The pool was taken to drop the rest.")
	}
	p.guard.Unlock()
}

// Get takes a spare value, or makes one, or returns nil.
//
//go:noinline because it asks who has called it.
func (p *Pool) Get() (value any) {
	if keepsFor(sys.GetCallerPC()) {
		p.lock()
		value = p.take()
		p.guard.Unlock()
	}
	if value == nil && p.New != nil {
		return p.New()
	}
	return value
}

func (p *Pool) lock() {
	if seam.Steered() {
		seam.Note(seam.Inspect, seam.Nothing, &p.tag)
	}
	p.guard.Lock()
}

// take removes the newest spare or, under the explorer, any of them or none.
func (p *Pool) take() any {
	i := p.count - 1
	if seam.Steered() && p.count > 0 {
		i = seam.Choose(p.count+1) - 1
		tellOfSpare(i)
	}
	if i < 0 {
		return nil
	}
	value := p.spares[i]
	p.count--
	p.spares[i] = p.spares[p.count]
	p.spares[p.count] = nil
	seam.Access(seam.Loaded, addressIn(value), 1)
	return value
}

func tellOfSpare(i int) {
	if i < 0 {
		hook.Tell(hook.Choice{Words: "the pool gives none of its values"})
	} else {
		hook.Tell(hook.Choice{Words: "the pool gives its value number $signed", Number: uint64(i + 1)})
	}
}

// addressIn returns the pointer that an interface holds, which stands for the value to the race detector.
func addressIn(value any) unsafe.Pointer { return (*abi.EmptyInterface)(unsafe.Pointer(&value)).Data }
