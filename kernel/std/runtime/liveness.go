//go:build interlock

package runtime

import (
	"internal/abi"
	"unsafe"
)

// A frame keeps the values of variables that the program has finished with. One
// such pointer to the first node of a queue would keep every node that has ever
// passed through it. So where a function is waiting for a call to return, we give
// the collector only the words that the compiler recorded as live at that call.

// A stackMap is followed by count bitmaps, one for each set of live words.
type stackMap struct{ count, words int32 }

// A stackObject is a variable whose address is taken, which the bitmaps leave
// out. A negative offset is from BP, and any other from the first argument.
type stackObject struct{ offset, size, _, _ int32 }

// A callSite is what the tables say of one return address.
type callSite struct {
	pc           uintptr
	f            *funcInfo
	frameSize    uintptr
	index        int32
	locals, args *stackMap
	objects      []stackObject
}

// callSites spares deep recursion and crowds of threads most of the look-ups.
// Only the collector uses it.
var callSites [31]callSite

func callSiteAt(pc uintptr) *callSite {
	c := &callSites[pc%uintptr(len(callSites))]
	if c.pc == pc {
		return c
	}
	*c = (callSite{pc: pc, f: findFunc(pc - 1)})
	if c.f != nil {
		c.frameSize, c.index = c.f.frameSize(pc-1), max(c.f.pcdata(abi.PCDATA_StackMapIndex, pc-1), 0)
		c.locals = (*stackMap)(c.f.funcdata(abi.FUNCDATA_LocalsPointerMaps))
		c.args = (*stackMap)(c.f.funcdata(abi.FUNCDATA_ArgsPointerMaps))
		if list := c.f.funcdata(abi.FUNCDATA_StackObjects); list != nil {
			c.objects = unsafe.Slice((*stackObject)(unsafe.Add(list, 8)), *(*int)(list))
		}
	}
	return c
}

// opaque reports whether the frames around this one may not be at calls. That is
// so of assembly, which is where interrupts enter, and of the use of a nil pointer.
func (c *callSite) opaque() bool {
	return c.f.flags&abi.FuncFlagAsm != 0 || c.f.id == abi.FuncID_sigpanic || c.locals == nil || c.args == nil
}

// doubtfulFrames are taken whole after an interruption: the interrupted
// function's, that of a caller that it may hide, and the one with their arguments.
const doubtfulFrames = 3

// eachLive visits the parts of a stopped thread's stack that may hold live pointers.
// If atCall, sp points at a return address into the function whose frame is at bp.
//
//go:linkname eachLive
func eachLive(thread unsafe.Pointer, sp, bp, top uintptr, atCall bool, visit func(start, end uintptr)) {
	isFrame := func(address uintptr) bool { return address >= sp && address < top-16 && address%8 == 0 }
	doubt := 0
	if !atCall {
		if !isFrame(bp) {
			visit(sp, top)
			return
		}
		visit(sp, bp)
		sp, bp, doubt = bp+8, *(*uintptr)(at(bp)), doubtfulFrames
	}
	for ; isFrame(bp); sp, bp = bp+8, *(*uintptr)(at(bp)) {
		c := callSiteAt(*(*uintptr)(at(sp)))
		if c.f == nil || doubt == 0 && !c.opaque() && bp != sp+c.frameSize {
			break
		}
		if c.opaque() {
			doubt = 1 + doubtfulFrames
		}
		if doubt > 0 {
			doubt--
			visit(sp, min(bp+16+uintptr(max(c.f.argsSize, 0)), top))
		} else {
			c.visitFrame(bp, visit)
		}
	}
	visit(sp, top)

	for d := (*g)(thread).defers; d != nil; d = d.link { // The compiler leaves these to us.
		visit(uintptr(unsafe.Pointer(d)), uintptr(unsafe.Pointer(d))+unsafe.Sizeof(*d))
	}
}

func (c *callSite) visitFrame(bp uintptr, visit func(start, end uintptr)) {
	args := bp + 16
	c.locals.visit(c.index, bp-8*uintptr(c.locals.words), visit)
	c.args.visit(c.index, args, visit)
	for _, o := range c.objects {
		start := bp + uintptr(o.offset)
		if o.offset >= 0 {
			start = args + uintptr(o.offset)
		}
		visit(start, start+uintptr(o.size))
	}
}

func (m *stackMap) visit(index int32, first uintptr, visit func(start, end uintptr)) {
	bits := unsafe.Add(unsafe.Pointer(m), 8+index*((m.words+7)/8))
	for i := range uintptr(m.words) {
		if *(*byte)(unsafe.Add(bits, i/8))>>(i%8)&1 != 0 {
			visit(first+8*i, first+8*i+8)
		}
	}
}
