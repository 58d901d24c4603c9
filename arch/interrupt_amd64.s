#include "go_asm.h"
#include "textflag.h"

// One 16-byte stub for each vector. It pushes the vector's number, and first
// a 0 where the processor pushes no error code, so that all frames look alike.
#define CODE(n) PCALIGN $16; BYTE $0x6a; BYTE $(n); JMP ·enterInterrupt(SB)
#define STUB(n) PCALIGN $16; BYTE $0x6a; BYTE $0; BYTE $0x6a; BYTE $(n); JMP ·enterInterrupt(SB)
#define EIGHT(n) STUB(n); STUB(n+1); STUB(n+2); STUB(n+3); STUB(n+4); STUB(n+5); STUB(n+6); STUB(n+7)

TEXT ·stubs(SB), NOSPLIT|NOFRAME, $0
	EIGHT(0)
	CODE(8); STUB(9); CODE(10); CODE(11); CODE(12); CODE(13); CODE(14); STUB(15)
	STUB(16); CODE(17); STUB(18); STUB(19); STUB(20); CODE(21); STUB(22); STUB(23)
	EIGHT(24); EIGHT(32); EIGHT(40); EIGHT(48); EIGHT(56)

TEXT ·firstStub(SB), NOSPLIT, $0-8
	LEAQ ·stubs(SB), AX
	MOVQ AX, ret+0(FP)
	RET

#define REGISTERS \
	WORD_AT(AX, 0); WORD_AT(BX, 1); WORD_AT(CX, 2); WORD_AT(DX, 3); WORD_AT(SI, 4) \
	WORD_AT(DI, 5); WORD_AT(BP, 6); WORD_AT(R8, 7); WORD_AT(R9, 8); WORD_AT(R10, 9) \
	WORD_AT(R11, 10); WORD_AT(R12, 11); WORD_AT(R13, 12); WORD_AT(R14, 13); WORD_AT(R15, 14) \
	XMM_AT(X0, 0); XMM_AT(X1, 1); XMM_AT(X2, 2); XMM_AT(X3, 3) \
	XMM_AT(X4, 4); XMM_AT(X5, 5); XMM_AT(X6, 6); XMM_AT(X7, 7) \
	XMM_AT(X8, 8); XMM_AT(X9, 9); XMM_AT(X10, 10); XMM_AT(X11, 11) \
	XMM_AT(X12, 12); XMM_AT(X13, 13); XMM_AT(X14, 14); XMM_AT(X15, 15)

// enterInterrupt completes a Frame, calls Go, and resumes the interrupted code.
// Calls from assembly pass through a wrapper that sets R14 and clears X15.
TEXT ·enterInterrupt(SB), NOSPLIT|NOFRAME, $0
	SUBQ $Frame_Vector, SP
#define WORD_AT(r, i) MOVQ r, (Frame_AX+8*i)(SP)
#define XMM_AT(r, i) MOVUPS r, (Frame_xmm+16*i)(SP)
	REGISTERS
	CLD
	MOVQ SP, BX
	MOVQ Frame_PC(BX), AX
	INCQ AX // Readers of a backtrace take it for a return address, and step back.
	MOVQ AX, callFrame_returnTo(BX)
	MOVQ BP, callFrame_caller(BX)
	MOVQ BX, BP
	MOVQ (TLS), R14
	MOVQ Task_guard(R14), DX
	CMPQ Frame_Vector(BX), $const_firstInterrupt
	JB exception

	// Run the handler on this CPU's interrupt stack, so that threads' stacks can be small.
	MOVQ SP, Task_sp(R14)
	MOVQ Task_cpu(R14), CX
	MOVQ processor_interruptStack(CX), AX
	MOVQ AX, SP
	SUBQ $(const_systemStackSize-const_stackReserve), AX
	MOVQ AX, Task_guard(R14)
	SUBQ $16, SP
	MOVQ DX, 8(SP)
	MOVQ BX, (SP)
	CALL ·interrupt(SB)
	MOVQ 8(SP), DX
	MOVQ DX, Task_guard(R14)
	MOVQ BP, SP
	CALL ·interruptReturn(SB)
	JMP resume

exception: // The processor has already moved to a stack from the TSS.
	MOVQ $0, Task_guard(R14)
	SUBQ $16, SP
	MOVQ DX, 8(SP)
	MOVQ BX, (SP)
	CALL ·exception(SB)
	MOVQ 8(SP), DX
	MOVQ DX, Task_guard(R14)
	MOVQ BP, SP

resume:
#undef WORD_AT
#undef XMM_AT
#define WORD_AT(r, i) MOVQ (Frame_AX+8*i)(SP), r
#define XMM_AT(r, i) MOVUPS (Frame_xmm+16*i)(SP), r
	REGISTERS
	ADDQ $Frame_PC, SP
	IRETQ

TEXT ·loadDescriptors(SB), NOSPLIT, $0-16
	MOVQ gdt+0(FP), AX
	LGDT tablePointer_limit(AX)
	MOVQ idt+8(FP), AX
	LIDT tablePointer_limit(AX)
	MOVW $const_tssSelector, AX
	LTR AX
	RET
