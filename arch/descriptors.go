package arch

import "unsafe"

// The tables that tell the processor where to go on an interrupt: the GDT, the
// TSS and the IDT (SDM vol. 3, "Exception and Interrupt Handling in 64-bit Mode").

const (
	codeSelector = 0x10 // The same two selectors as in boot.S, so
	dataSelector = 0x18 // the segment registers need no reloading.
	tssSelector  = 0x20
	gdtEntries   = 6 // The TSS takes two.

	codeDescriptor = 0x00af9b000000ffff
	dataDescriptor = 0x00cf93000000ffff
	presentTSS     = 0x89
	interruptGate  = 0x8e // Present, and masks interrupts on entry.
)

// Exceptions run on stacks of their own, so that they work when the thread's is broken.
const (
	faultStack byte = iota + 1
	doubleFaultStack
	nmiStack
)

func trapStack(vector int) byte {
	switch vector {
	case vectorDoubleFault:
		return doubleFaultStack
	case vectorNMI:
		return nmiStack
	}
	return faultStack
}

// taskState is the TSS, of which long mode keeps little but a table of stacks.
type taskState struct {
	_      [9]uint32
	stacks [7][2]uint32
	_      [3]uint32
}

func (t *taskState) setStack(slot byte, top uintptr) {
	t.stacks[slot-1] = [2]uint32{uint32(top), uint32(top >> 32)}
}

func (t *taskState) stack(slot byte) (top uintptr) {
	return uintptr(t.stacks[slot-1][1])<<32 | uintptr(t.stacks[slot-1][0])
}

// A gate is one entry of the IDT.
type gate struct {
	low, selector uint16
	stack, kind   byte
	middle        uint16
	high, _       uint32
}

var idt [vectorCount]gate

func buildInterruptTable() {
	const stubSize = 16
	for vector := range idt {
		stub := firstStub() + uintptr(vector)*stubSize
		idt[vector] = gate{
			selector: codeSelector, kind: interruptGate,
			low: uint16(stub), middle: uint16(stub >> 16), high: uint32(stub >> 32),
		}
	}
}

// loadTables must run on CPU c itself.
func (c *processor) loadTables() {
	tss := uint64(uintptr(unsafe.Pointer(&c.tss)))
	c.gdt[codeSelector/8] = codeDescriptor
	c.gdt[dataSelector/8] = dataDescriptor
	c.gdt[tssSelector/8] = uint64(unsafe.Sizeof(c.tss)-1) | tss&0xffffff<<16 | presentTSS<<40 | tss>>24<<56
	c.gdt[tssSelector/8+1] = tss >> 32
	loadDescriptors(
		pointerTo(unsafe.Pointer(&c.gdt), unsafe.Sizeof(c.gdt)),
		pointerTo(unsafe.Pointer(&idt), unsafe.Sizeof(idt)))
}

// A tablePointer is the operand of LGDT and LIDT, which starts at limit.
type tablePointer struct {
	_     [3]uint16
	limit uint16
	base  unsafe.Pointer
}

func pointerTo(table unsafe.Pointer, size uintptr) *tablePointer {
	return &tablePointer{limit: uint16(size - 1), base: table}
}

//go:noescape
func loadDescriptors(gdt, idt *tablePointer) // in interrupt_amd64.s
