//go:build interlock

package runtime

import (
	"internal/abi"
	"internal/runtime/atomic"
	"internal/runtime/sys"
	"unsafe"
)

// A _defer is a pending deferred call. The compiler knows this layout, and
// puts most records on the stack with only fn filled in.
type _defer struct {
	_      [2]bool
	sp, pc uintptr // Of the function that deferred the call.
	fn     func()
	link   *_defer

	// The body of a range over a function is a closure, yet its deferred calls
	// belong to the function around it. One record holds their place.
	body atomic.Pointer[_defer]
}

func deferprocStack(d *_defer) {
	t := getg()
	*d = _defer{sp: sys.GetCallerSP(), pc: sys.GetCallerPC(), fn: d.fn, link: t.defers}
	t.defers = (*_defer)(abi.NoEscape(unsafe.Pointer(d)))
}

func deferproc(fn func()) {
	t := getg()
	t.defers = &_defer{sp: sys.GetCallerSP(), pc: sys.GetCallerPC(), fn: fn, link: t.defers}
}

// deferrangefunc holds a place for the calls that a loop's body will defer.
func deferrangefunc() any {
	t := getg()
	t.defers = &_defer{sp: sys.GetCallerSP(), pc: sys.GetCallerPC(), fn: func() {}, link: t.defers}
	return t.defers
}

// deferprocat defers fn from a loop's body, which any thread may be running.
func deferprocat(fn func(), place any) {
	body := &place.(*_defer).body
	for d := (&_defer{fn: fn}); ; {
		d.link = body.Load()
		if body.CompareAndSwapNoWB(d.link, d) {
			return
		}
	}
}

// popDefer removes the newest deferred call and returns it.
func (t *g) popDefer() func() {
	d := t.defers
	if inner := d.body.Load(); inner != nil {
		d.body.StoreNoWB(inner.link)
		return inner.fn
	}
	fn := d.fn
	t.defers, d.fn, d.link = d.link, nil, nil
	return fn
}

// deferreturn runs the calls that its caller deferred.
func deferreturn() {
	for t, sp := getg(), sys.GetCallerSP(); t.defers != nil && t.defers.sp == sp; {
		t.popDefer()()
	}
}
