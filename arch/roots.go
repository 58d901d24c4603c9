package arch

import "unsafe"

// A StackView says where a stopped task stands.
type StackView struct {
	Task        *Task
	SP, BP, Top uintptr // BP is 0 if it is not known.
	AtCall      bool    // SP points at a return address. If not, the task was interrupted.
}

// EachRoot visits all the memory in which running code can hold a pointer: the
// registers and stacks of the CPUs, and then the stack of every task.
// Context: between StopOthers and ResumeOthers.
func EachRoot(visit func(start, end uintptr), visitStack func(StackView)) {
	var views [MaxCPUs]StackView
	for i := range running() {
		views[i] = cpus[i].view(framePointer(), visit)
	}
	EachTask(func(t *Task) {
		view := StackView{SP: t.sp, BP: t.bp, AtCall: true}
		for _, v := range views[:cpuCount] {
			if v.SP >= t.stack.low && v.SP <= t.stack.top() {
				view = v
				break
			} else if v.Task == t { // Its CPU is on a stack of its own, and saved only SP.
				view.BP, view.AtCall = 0, false
			}
		}
		view.Task, view.Top = t, t.stack.top()+unsafe.Sizeof(stack{})
		visitStack(view)
	})
}

// view visits the CPU's own roots and says where it stands. If it is the caller's CPU, that is at myFrame.
func (c *processor) view(myFrame uintptr, visit func(start, end uintptr)) StackView {
	v := StackView{Task: c.current, SP: myFrame + 8, BP: At[callFrame](myFrame).caller, AtCall: true}
	if frame := c.parked.Load(); frame != nil {
		v.SP, v.BP, v.AtCall = frame.SP, frame.BP, false
		visit(uintptr(unsafe.Pointer(frame)), uintptr(unsafe.Pointer(frame))+unsafe.Sizeof(*frame))
	}
	// A CPU that is handling an exception has left another stack, and a Frame that says where.
	if top := c.tss.stack(faultStack); top-v.SP <= systemStackSize {
		visit(v.SP, top)
		v.SP, v.BP, v.AtCall = At[Frame](top-unsafe.Sizeof(Frame{})).SP, 0, false
	}
	for _, top := range [...]uintptr{c.interruptStack, c.growthStack, image.End} {
		if top-v.SP <= systemStackSize {
			visit(v.SP, top)
		}
	}
	return v
}
