//go:build interlock

package runtime

import (
	"internal/abi"
	"unsafe"
)

// A _panic is a panic or a Goexit in progress. It lives on the stack.
type _panic struct {
	value     any
	link      *_panic
	frame     *stackFrame // gopanic's own; nil for Goexit.
	recovered bool
}

func (t *g) pushPanic(p *_panic) {
	p.link = t.panics
	t.panics = (*_panic)(abi.NoEscape(unsafe.Pointer(p)))
}

// gopanic runs deferred calls, on top of the stack as it stands, until one recovers.
func gopanic(value any) {
	if value == nil {
		value = new(PanicNilError)
	}
	t, p := getg(), _panic{value: value, frame: framePointer()}
	t.pushPanic(&p)
	// A handler has a stack of its own, and must not unwind the thread that it interrupted.
	for t.defers != nil && onStack(at(t.defers.sp)) {
		sp, pc := t.defers.sp, t.defers.pc
		t.popDefer()()
		if p.recovered {
			t.resume(sp, pc)
		}
	}
	crash(describePanics(&p))
}

// gorecover stops a panic if its caller is the very function that gopanic called.
func gorecover() any {
	p := getg().panics
	if p == nil || p.frame == nil || p.recovered {
		return nil
	}
	between := 0
	walk(framePointer(), func(_ uintptr, fn sourceFunc, owner *stackFrame) bool {
		if fn.id == abi.FuncID_gopanic {
			p.recovered = owner == p.frame && between == 1
			return false
		}
		if fn.id != abi.FuncIDWrapper {
			between++
		}
		return between <= 1
	})
	if !p.recovered {
		return nil
	}
	return p.value
}

// resume makes the function whose deferred call recovered return to its caller.
// The panics that lie deeper in the stack are over, but nothing cancels a Goexit.
func (t *g) resume(sp, pc uintptr) {
	for ; t.panics != nil && uintptr(unsafe.Pointer(t.panics)) < sp; t.panics = t.panics.link {
		if t.panics.frame == nil {
			Goexit()
		}
	}
	f := findFunc(pc)
	jump(f.entry()+uintptr(f.deferreturn), sp, sp+f.frameSize(pc)-8)
}

// jump loads the three registers. It is in calls_amd64.s.
func jump(pc, sp, bp uintptr)

// Goexit runs the calling thread's deferred calls, then ends the thread.
func Goexit() {
	t, p := getg(), _panic{}
	t.pushPanic(&p)
	for t.defers != nil {
		t.popDefer()()
	}
	t.panics = nil
	exitThread()
}

// fatal ends the run for an error from which no program may recover.
//
//go:linkname fatal
func fatal(why string) { crash("fatal error: " + why) }

// describePanics words p and the panics that it interrupted, oldest first.
func describePanics(p *_panic) string {
	text := ""
	for ; p != nil; p = p.link {
		if p.frame == nil {
			continue
		}
		line := describe(p.value)
		if p.recovered {
			line += " [recovered]"
		}
		if text != "" {
			line += "\n\tpanic: "
		}
		text = line + text
	}
	return text
}

// panicking reports whether the deferred call that asks was made by a panic.
//
//go:linkname panicking
func panicking() bool {
	p := getg().panics
	return p != nil && p.frame != nil
}
