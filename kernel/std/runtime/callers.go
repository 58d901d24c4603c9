//go:build interlock

package runtime

import (
	"internal/abi"
	"unsafe"
)

// A stackFrame is what BP points at.
type stackFrame struct {
	caller   *stackFrame
	returnPC uintptr
}

// framePointer returns its caller's frame. It is in calls_amd64.s.
func framePointer() *stackFrame

// walk visits the calls that led to frame, innermost first and inlined ones
// included, until visit returns false. Each pc is a return address, and owner
// is the frame of the function that it lies in.
func walk(frame *stackFrame, visit func(pc uintptr, fn sourceFunc, owner *stackFrame) bool) {
	faulted := false // Does frame belong to sigpanic?
	for ; frame != nil; frame = frame.caller {
		for pc := frame.returnPC; ; {
			f := findFunc(pc - 1)
			if f == nil {
				return
			}
			for site := pc - 1; site != 0; {
				fn := f.sourceAt(site)
				if !visit(site+1, fn, frame.caller) {
					return
				}
				site = fn.callSite
			}
			// A function without a frame is in no chain, and shows only when it faults.
			frameless := faulted && f.frameSize(pc-1) == 0
			faulted = f.id == abi.FuncID_sigpanic
			if !frameless {
				break
			}
			pc = *(*uintptr)(unsafe.Add(unsafe.Pointer(frame), unsafe.Sizeof(*frame)))
		}
	}
}

// Callers fills pcs with the return addresses on the calling thread's stack,
// and returns how many it wrote. A skip of 0 starts at Callers itself.
//
//go:noinline
func Callers(skip int, pcs []uintptr) int { return callers(skip, pcs) }

//go:noinline
func callers(skip int, pcs []uintptr) (n int) {
	panicking := false
	walk(framePointer(), func(pc uintptr, fn sourceFunc, _ *stackFrame) bool {
		switch {
		case fn.id == abi.FuncIDWrapper && !panicking: // The compiler's, not the program's.
		case skip > 0:
			skip--
		case n < len(pcs):
			pcs[n] = pc
			n++
		}
		panicking = fn.id == abi.FuncID_gopanic || fn.id == abi.FuncID_sigpanic || fn.id == abi.FuncID_panicwrap
		return n < len(pcs) && !fn.startsTest()
	})
	return n
}

// Caller describes a call on the thread's stack. A skip of 0 is the call of Caller.
func Caller(skip int) (pc uintptr, file string, line int, ok bool) {
	var pcs [1]uintptr
	if callers(skip+1, pcs[:]) == 0 {
		return 0, "", 0, false
	}
	file, line = findFunc(pcs[0] - 1).fileLine(pcs[0] - 1)
	return pcs[0] - 1, file, line, true
}

// A Func is a function in the image.
type Func struct {
	info *funcInfo
	name string
}

// FuncForPC returns the innermost function at pc, or nil.
func FuncForPC(pc uintptr) *Func {
	f := findFunc(pc)
	if f == nil {
		return nil
	}
	return &Func{f, f.sourceAt(pc).name()}
}

// Name returns the function's name, with its package's path.
func (f *Func) Name() string {
	if f == nil {
		return ""
	}
	return f.name
}

// Entry returns the address of the function's first instruction.
func (f *Func) Entry() uintptr { return f.info.entry() }

// FileLine returns the source position of pc, which must lie in f.
func (f *Func) FileLine(pc uintptr) (file string, line int) { return f.info.fileLine(pc) }

// A Frame describes one call.
type Frame struct {
	PC       uintptr
	Func     *Func // Nil if the call was inlined.
	Function string
	File     string
	Line     int
	Entry    uintptr
}

// Frames steps through the result of Callers.
type Frames struct{ pcs []uintptr }

// CallersFrames prepares to describe the return addresses that Callers gave.
func CallersFrames(pcs []uintptr) *Frames { return &Frames{pcs} }

// Next returns the next frame, and whether more follow.
func (frames *Frames) Next() (frame Frame, more bool) {
	for len(frames.pcs) > 0 && frame.PC == 0 {
		pc := frames.pcs[0] - 1
		frames.pcs = frames.pcs[1:]
		if f := FuncForPC(pc); f != nil {
			frame = Frame{PC: pc, Function: f.name, Entry: f.Entry()}
			frame.File, frame.Line = f.FileLine(pc)
			if f.info.sourceAt(pc).callSite == 0 {
				frame.Func = f
			}
		}
	}
	return frame, len(frames.pcs) > 0
}

// Stack writes the calling thread's backtrace to buf and returns its length.
// It never shows other threads, whatever all says.
func Stack(buf []byte, all bool) int {
	var pcs [100]uintptr
	text := "goroutine " + decimal(int64(threadID())) + " [running]:\n"
	for _, pc := range pcs[:callers(1, pcs[:])] {
		f := FuncForPC(pc - 1)
		file, line := f.FileLine(pc - 1)
		if f.info.id == abi.FuncID_gopanic {
			f.name = "panic"
		}
		args, offset := "(...)", ""
		if f.info.sourceAt(pc-1).callSite == 0 { // It was not inlined.
			offset = " +" + hexadecimal(uint64(pc-f.Entry()))
			if f.info.argsSize == 0 {
				args = "()"
			}
		}
		text += f.name + args + "\n\t" + file + ":" + decimal(int64(line)) + offset + "\n"
	}
	return copy(buf, text)
}
