package symbols

import (
	"bytes"

	"golang.org/x/arch/x86/x86asm"
)

// EmptyLoop is the code of `for {}`: a NOP, and a jump back to it.
var EmptyLoop = []byte{0x90, 0xEB, 0xFD}

// beforeEmptyLoop returns pc, unless it is in an empty loop. The compiler gives such a loop no
// true line, and a hang is often there, so then it returns the instruction that leads into the loop.
func (t *Table) beforeEmptyLoop(pc uint64) uint64 {
	s, _ := t.At(pc)
	code, err := t.Code(s)
	if err != nil {
		return pc
	}
	at := int(pc - s.Addr)
	from := max(at-len(EmptyLoop)+1, 0)
	found := bytes.Index(code[from:min(at+len(EmptyLoop), len(code))], EmptyLoop)
	if found < 0 {
		return pc
	}
	loop := from + found
	for i := 0; i < len(code); {
		in, _ := x86asm.Decode(code[i:], 64)
		next := i + max(in.Len, 1)
		jump, jumps := in.Args[0].(x86asm.Rel)
		fallsIn := next == loop && in.Op != x86asm.JMP && in.Op != x86asm.RET && in.Op != x86asm.CALL
		if i != loop+1 && (fallsIn || jumps && next+int(jump) == loop) {
			return s.Addr + uint64(i)
		}
		i = next
	}
	return pc
}
