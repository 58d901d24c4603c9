//go:build interlock

package runtime

import (
	"internal/abi"
	"unsafe"
)

// An action is run for an object that has become unreachable.
type action = interface{ Run(object unsafe.Pointer) }

// SetFinalizer arranges for finalizer(object) to run once nothing else refers
// to object, or cancels that if finalizer is nil.
func SetFinalizer(object, finalizer any) {
	o, f := *unpack(&object), *unpack(&finalizer)
	if o._type == nil || o._type.Kind() != abi.Pointer || o.data == nil {
		fatal("runtime.SetFinalizer: the first argument must be a pointer, and not nil")
	}
	if f._type == nil {
		setFinalizer(o.data, nil)
		return
	}
	if f._type.Kind() != abi.Func || f._type.FuncType().NumIn() != 1 || !accepts(f._type.FuncType().In(0), o._type) {
		fatal("runtime.SetFinalizer: cannot pass " + typeName(o._type) + " to finalizer " + typeName(f._type))
	}
	if !setFinalizer(o.data, finalizerCall(o._type, f._type.FuncType(), f.data)) {
		fatal("runtime.SetFinalizer: finalizer already set")
	}
}

// accepts reports whether a pointer can be passed as a parameter.
func accepts(parameter, pointer *abi.Type) bool {
	if inter := parameter.InterfaceType(); inter != nil {
		return len(inter.Methods) == 0 || findItab(inter, pointer) != nil
	}
	return parameter.Kind() == abi.Pointer && parameter.Elem() == pointer.Elem()
}

// finalizerCall returns an action that passes an object to fn and drops any results.
func finalizerCall(pointer *abi.Type, signature *abi.FuncType, fn unsafe.Pointer) action {
	call := &boundFinalizer{fn: fn, frameSize: 16}
	for _, result := range signature.OutSlice() {
		call.frameSize += uint32(result.Size_+7) &^ 7
	}
	if inter := signature.In(0).InterfaceType(); inter != nil {
		call.header = unsafe.Pointer(pointer)
		if len(inter.Methods) > 0 {
			call.header = unsafe.Pointer(findItab(inter, pointer))
		}
	}
	return call
}

type boundFinalizer struct {
	fn        unsafe.Pointer
	header    unsafe.Pointer // The first word of the parameter, if that is an interface.
	frameSize uint32
}

// Run makes the call.
func (f *boundFinalizer) Run(object unsafe.Pointer) {
	var regs abi.RegArgs
	regs.Ints[0] = uintptr(object)
	if f.header != nil {
		regs.Ints[0], regs.Ints[1] = uintptr(f.header), uintptr(object)
	}
	reflectcall(nil, f.fn, nil, 0, 0, f.frameSize, &regs)
}

// A Cleanup is a call that AddCleanup has arranged.
type Cleanup struct{ stop func() }

// AddCleanup arranges for cleanup(arg) to run once nothing refers to object.
func AddCleanup[T, S any](object *T, cleanup func(S), arg S) Cleanup {
	call := &boundCleanup[S]{cleanup, arg}
	return Cleanup{addCleanup(unsafe.Pointer(object), call)}
}

type boundCleanup[S any] struct {
	cleanup func(S)
	arg     S
}

// Run makes the call.
func (c *boundCleanup[S]) Run(unsafe.Pointer) { c.cleanup(c.arg) }

// Stop cancels the cleanup, unless it is already due.
func (c Cleanup) Stop() {
	if c.stop != nil {
		c.stop()
	}
}
