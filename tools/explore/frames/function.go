package frames

import (
	"slices"

	"golang.org/x/arch/x86/x86asm"
)

// maxWords limits a frame, with its return address and arguments.
const maxWords = 248

// A byteSet holds offsets from SP.
type byteSet [maxWords / 8]uint64

func (s *byteSet) add(from, to int) {
	for ; from < to; from++ {
		s[from/64] |= 1 << (from % 64)
	}
}

type instruction struct {
	x86asm.Inst
	at int

	calls         bool
	next          []int // The instructions that can follow it.
	from, to      int   // The bytes of the stack that it uses,
	reads, writes bool  // and how. If neither, it takes their address.

	sent, received *byteSet // What a call of an operation on channels is lent.
}

// A function is decoded code. Go moves SP only on the way in and on the way out.
type function struct {
	address      uint64
	instructions []instruction

	body          int     // The first instruction after the prologue.
	locals, words int     // In the frame itself, and as far as its last argument.
	reachable     byteSet // The locals that a pointer might lead to.
	keepsCaller   bool
	extents       map[int]extent // By an instruction's place. It has none for the kernel's code.
	recoveries    []int          // Where it may go on after a panic.
}

// deferring holds the addresses of the runtime's functions for defer.
type deferring struct{ push, run uint64 }

// deferRecordSize is no less than the size of the record that the compiler passes to push.
const deferRecordSize = 48

// decode returns a function with no instructions if it meets one that it does not know.
func decode(code []byte, address uint64) *function {
	f := &function{address: address, instructions: make([]instruction, 0, len(code)/4)}
	for at := 0; at < len(code); {
		in, err := x86asm.Decode(code[at:], 64)
		if err != nil || in.Op == 0 {
			return &function{}
		}
		f.instructions = append(f.instructions, instruction{Inst: in, at: at})
		at += in.Len
	}
	return f
}

// movesSP returns what an instruction adds to SP, if it adds a constant.
func movesSP(in *instruction) (int, bool) {
	n, ok := in.Args[1].(x86asm.Imm)
	if in.Op == x86asm.SUB {
		n = -n
	}
	return int(n), ok && in.Args[0] == x86asm.RSP && (in.Op == x86asm.ADD || in.Op == x86asm.SUB)
}

// understand works out what each instruction does to the frame, and reports whether it could.
func (f *function) understand(runtime deferring) bool {
	all := f.instructions
	push := slices.IndexFunc(all, func(in instruction) bool { return in.Op == x86asm.PUSH })
	if push < 0 || push+2 >= len(all) || all[push].Args[0] != x86asm.RBP || all[push+1].Args != (x86asm.Args{x86asm.RBP, x86asm.RSP}) {
		return false
	}
	f.body = push + 2
	if n, ok := movesSP(&all[f.body]); ok && n < 0 {
		f.locals = -n / 8
		f.body++
	}
	f.words = f.locals + 2
	if f.words > maxWords {
		return false
	}
	for i := f.body; i < len(all); i++ {
		if !f.noteDeferRecord(i, runtime.push) && !f.noteOperands(&all[i]) || !f.noteFlow(i, runtime.run) {
			return false
		}
	}
	return true
}

// noteDeferRecord handles the one variable whose address is taken and whose end we know.
func (f *function) noteDeferRecord(i int, push uint64) bool {
	in, later := &f.instructions[i], f.instructions[i+1:]
	mem, _ := in.Args[1].(x86asm.Mem)
	next := slices.IndexFunc(later, func(in instruction) bool { return in.Op != x86asm.NOP })
	if in.Op != x86asm.LEA || in.Args[0] != x86asm.RAX || mem.Base != x86asm.RSP || mem.Index != 0 || next < 0 || !f.isCall(&later[next], push) {
		return false
	}
	in.from, in.to = int(mem.Disp), min(int(mem.Disp)+deferRecordSize, f.locals*8)
	f.reachable.add(in.from, in.to)
	return true
}

func (f *function) isCall(in *instruction, to uint64) bool {
	distance, direct := in.Args[0].(x86asm.Rel)
	return in.Op == x86asm.CALL && direct && f.address+uint64(in.at+in.Len+int(distance)) == to
}

var stores = []x86asm.Op{
	x86asm.MOV, x86asm.MOVUPS, x86asm.MOVAPS, x86asm.MOVDQU, x86asm.MOVSD_XMM, x86asm.MOVSS, x86asm.MOVQ, x86asm.MOVD,
	x86asm.SETE, x86asm.SETNE,
}

func (f *function) noteOperands(in *instruction) bool {
	if _, leaves := movesSP(in); leaves || in.Op == x86asm.NOP {
		return true
	}
	for i, arg := range in.Args {
		mem, isMem := arg.(x86asm.Mem)
		offset := int(int32(mem.Disp))
		switch {
		case arg == x86asm.RSP && i == 0 && in.Op != x86asm.CMP, isMem && mem.Base == x86asm.RBP:
			return false
		case arg == x86asm.RSP:
			f.escapes(in, 0)
		case !isMem || mem.Base != x86asm.RSP:
		case mem.Index != 0: // The offset may include part of the index, so the array could be anywhere.
			f.escapes(in, 0)
			f.keepsCaller = true
		case in.Op == x86asm.LEA:
			f.escapes(in, offset)
		case offset < 0 || in.MemBytes == 0 || offset+in.MemBytes > maxWords*8:
			return false
		default:
			in.from, in.to, in.writes = offset, offset+in.MemBytes, i == 0 && slices.Contains(stores, in.Op)
			in.reads, f.words = !in.writes, max(f.words, (in.to+7)/8)
		}
	}
	return true
}

// escapes notes that a variable's address is taken. Unless the listing tells, we do not know where it ends.
func (f *function) escapes(in *instruction, offset int) {
	in.from, in.to = max(offset, 0), f.locals*8
	f.keepsCaller = f.keepsCaller || offset >= f.locals*8
	e, listed := f.extents[in.at]
	if listed {
		in.to = min(in.to, e.end)
	}
	i, lent := f.indexAt(e.lentTo)
	if e.lentTo == 0 || !lent {
		f.reachable.add(in.from, in.to)
		return
	}
	call := &f.instructions[i]
	if call.sent == nil {
		call.sent, call.received = new(byteSet), new(byteSet)
	}
	if e.sent {
		call.sent.add(in.from, in.to)
	} else {
		call.received.add(in.from, in.to)
	}
}

func (f *function) indexAt(place int) (int, bool) {
	return slices.BinarySearchFunc(f.instructions, place, func(in instruction, at int) int { return in.at - at })
}

func (f *function) noteFlow(i int, recovery uint64) bool {
	all := f.instructions
	in := &all[i]
	distance, direct := in.Args[0].(x86asm.Rel)
	target := in.at + in.Len + int(distance)
	_, leaves := movesSP(in)
	switch {
	case in.Op == x86asm.PUSH || in.Op == x86asm.POP && in.Args[0] != x86asm.RBP:
		return false
	case leaves || in.Op == x86asm.POP || in.Op == x86asm.LEAVE || in.Op == x86asm.RET:
		return true
	case in.Op == x86asm.CALL:
		in.calls = true
		if f.isCall(in, recovery) {
			f.recoveries = append(f.recoveries, i)
		}
	case in.Op == x86asm.JMP && !direct: // A switch's table.
		for j := f.body; j < len(all); j++ {
			in.next = append(in.next, j)
		}
	case direct:
		if j, ok := f.indexAt(target); ok && j >= f.body {
			in.next = append(in.next, j)
		}
	}
	if in.Op != x86asm.JMP && i+1 < len(all) {
		in.next = append(in.next, i+1)
	}
	return true
}
