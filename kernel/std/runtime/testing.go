//go:build interlock

package runtime

import "unsafe"

// What package testing needs of the runtime.

// untilGoexit calls f, and reports whether it returned. If f calls Goexit instead, its
// deferred calls run as usual, but the thread goes on from here.
//
//go:linkname untilGoexit
//go:noinline
func untilGoexit(f func()) (returned bool) {
	var sp, pc uintptr
	defer func() {
		t := getg()
		if p := t.panics; p != nil && p.frame == nil && uintptr(unsafe.Pointer(p)) < sp {
			for t.panics != nil && uintptr(unsafe.Pointer(t.panics)) < sp {
				t.panics = t.panics.link
			}
			t.resume(sp, pc)
		}
	}()
	sp, pc = getg().defers.sp, getg().defers.pc
	f()
	return true
}

// startsTest reports whether a function is the one with which a test's backtrace ends. In Go it starts a goroutine.
func (s sourceFunc) startsTest() bool {
	name := &firstmoduledata.funcnametab[s.nameOffset]
	return *name == 't' && cString(name) == "testing.tRunner"
}

// functionAt names the function that a result of Callers lies in. Unlike FuncForPC, it does not allocate.
//
//go:linkname functionAt
func functionAt(returnTo uintptr) string {
	if f := findFunc(returnTo - 1); f != nil {
		return cString(&firstmoduledata.funcnametab[f.sourceAt(returnTo-1).nameOffset])
	}
	return ""
}
