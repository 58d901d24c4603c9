// Package disasm shows the machine code of an image's functions, beside their source.
package disasm

import (
	"path"
	"slices"
	"strings"

	"golang.org/x/arch/x86/x86asm"

	"interlock/tools/report"
	"interlock/tools/symbols"
)

// An Instruction is one decoded instruction.
type Instruction struct {
	x86asm.Inst
	Addr   uint64
	Text   string         // In the syntax of Go's assembler: the destination comes last.
	Callee symbols.Symbol // Of a direct call.
}

// Decode returns the instructions of a function.
func Decode(table *symbols.Table, s symbols.Symbol) ([]Instruction, error) {
	code, err := table.Code(s)
	if err != nil {
		return nil, err
	}
	name := func(addr uint64) (string, uint64) {
		s, _ := table.At(addr)
		return symbols.ShortName(s.Name), s.Addr
	}
	var all []Instruction
	for addr := s.Addr; addr < s.Addr+s.Size; {
		in := Instruction{Addr: addr, Text: "?"}
		in.Inst, err = x86asm.Decode(code[addr-s.Addr:], 64)
		if err == nil {
			in.Text = x86asm.GoSyntax(in.Inst, addr, name)
		}
		addr += uint64(max(in.Len, 1))
		if offset, direct := in.Args[0].(x86asm.Rel); direct && in.Op == x86asm.CALL {
			in.Callee, _ = table.At(addr + uint64(offset))
		}
		all = append(all, in)
	}
	return all, nil
}

// IsAtomic reports whether the instruction reads and writes memory in one indivisible step.
func (in Instruction) IsAtomic() bool {
	locked := slices.ContainsFunc(in.Prefix[:], func(p x86asm.Prefix) bool { return p&0xFF == x86asm.PrefixLOCK })
	return locked || in.Op == x86asm.XCHG && (isShared(in.Args[0]) || isShared(in.Args[1]))
}

// isShared reports whether an operand is memory that other threads could reach: not the stack, nor the thread's own record.
func isShared(operand x86asm.Arg) bool {
	m, ok := operand.(x86asm.Mem)
	return ok && m.Base != x86asm.RSP && m.Base != x86asm.RBP && m.Base != x86asm.R14 && m.Segment == 0
}

var updates = map[x86asm.Op]string{
	x86asm.INC: "add", x86asm.ADD: "add", x86asm.DEC: "subtract", x86asm.SUB: "subtract",
	x86asm.AND: "and", x86asm.OR: "or", x86asm.XOR: "xor",
}

// remark says what an instruction does to shared memory.
func (in Instruction) remark() string {
	move := strings.HasPrefix(in.Op.String(), "MOV")
	switch {
	case in.IsAtomic():
		return "atomic, and a full fence"
	case in.Op == x86asm.MFENCE:
		return "a full fence"
	case updates[in.Op] != "" && isShared(in.Args[0]):
		return "load, " + updates[in.Op] + ", store: another CPU can come between them"
	case move && isShared(in.Args[0]):
		return "store"
	case (move || in.Op == x86asm.CMP || updates[in.Op] != "") && (isShared(in.Args[0]) || isShared(in.Args[1])):
		return "load"
	}
	return ""
}

// Print prints a listing, with each line of source above the instructions that come from it.
func Print(out report.Printer, table *symbols.Table, l Listing) {
	out.Printf("%s\n", out.Paint(report.Bold, l.Title))
	var shown symbols.Frame
	for _, in := range l.Instructions {
		if in.Op == x86asm.NOP || in.Op == x86asm.INT && in.Args[0] == x86asm.Imm(3) { // Padding.
			continue
		}
		if place := sourceOf(table.Frames(in.Addr)); place != shown && place.File != "" {
			shown = place
			out.Printf("%s:%d  %s\n", out.Paint(report.Place, path.Base(place.File)), place.Line, table.Text(place))
		}
		if remark := in.remark(); remark != "" {
			out.Printf("    %#x  %-36s %s\n", in.Addr, in.Text, out.Paint(report.Faint, "// "+remark))
		} else {
			out.Printf("    %#x  %s\n", in.Addr, in.Text)
		}
	}
}

// sourceOf chooses the line to show for an instruction: the user's own if there is one, else Interlock's.
func sourceOf(frames []symbols.Frame) symbols.Frame {
	if i := slices.IndexFunc(frames, symbols.Frame.Own); i >= 0 {
		return frames[i]
	}
	return frames[max(0, slices.IndexFunc(frames, func(f symbols.Frame) bool { return strings.HasPrefix(f.File, "interlock/") }))]
}
