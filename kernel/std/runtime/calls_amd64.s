//go:build interlock

#include "textflag.h"
#include "funcdata.h"

// Under ABIInternal, integer arguments and results are in AX, BX, CX, DI, SI
// and R8 to R11; DX is the closure, R14 the thread, and X15 zero.

// A function's prologue calls one of these when its frame would pass the guard.
TEXT ·morestack(SB), NOSPLIT|NOFRAME, $0-0
	JMP interlock∕arch·growStack(SB)

TEXT ·morestack_noctxt(SB), NOSPLIT|NOFRAME, $0-0
	JMP interlock∕arch·growStack(SB)

TEXT ·mapinitnoop<ABIInternal>(SB), NOSPLIT, $0-0
	RET

TEXT ·framePointer<ABIInternal>(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ BP, AX
	RET

TEXT ·jump<ABIInternal>(SB), NOSPLIT|NOFRAME, $0-24
	MOVQ BX, SP
	MOVQ CX, BP
	JMP  AX

// The registers go in an array at 16(SP), in the order of their machine encoding.
TEXT ·panicBounds<ABIInternal>(SB), NOSPLIT, $144-0
	NO_LOCAL_POINTERS
	MOVQ AX, (16+0*8)(SP)
	LEAQ 16(SP), AX
	MOVQ CX, (1*8)(AX)
	MOVQ DX, (2*8)(AX)
	MOVQ BX, (3*8)(AX)
	MOVQ SI, (6*8)(AX)
	MOVQ DI, (7*8)(AX)
	MOVQ R8, (8*8)(AX)
	MOVQ R9, (9*8)(AX)
	MOVQ R10, (10*8)(AX)
	MOVQ R11, (11*8)(AX)
	MOVQ R12, (12*8)(AX)
	MOVQ R13, (13*8)(AX)
	MOVQ R15, (15*8)(AX)
	MOVQ AX, BX
	MOVQ 8(BP), AX
	CALL ·boundsFailed<ABIInternal>(SB)
	RET

// EACH_ARGUMENT applies op to every argument register and its offset in abi.RegArgs.
#define EACH_ARGUMENT(op) \
	op(AX, 0); op(BX, 8); op(CX, 16); op(DI, 24); op(SI, 32); \
	op(R8, 40); op(R9, 48); op(R10, 56); op(R11, 64); \
	op(X0, 72); op(X1, 80); op(X2, 88); op(X3, 96); op(X4, 104); \
	op(X5, 112); op(X6, 120); op(X7, 128); op(X8, 136); op(X9, 144); \
	op(X10, 152); op(X11, 160); op(X12, 168); op(X13, 176); op(X14, 184)
#define SAVE(register, offset) MOVQ register, offset(R12)
#define LOAD(register, offset) MOVQ offset(R12), register
#define REGARGS_PTRS 192

// These move the argument registers to and from the abi.RegArgs at R12.
TEXT ·spillArgs(SB), NOSPLIT, $0-0
	EACH_ARGUMENT(SAVE)
	RET

TEXT ·unspillArgs(SB), NOSPLIT, $0-0
	EACH_ARGUMENT(LOAD)
	RET

// reflectcall calls fn with arguments that reflect has laid out. Its frame is
// as large as they need, so it keeps its own arguments above BP.
TEXT ·reflectcall(SB), WRAPPER, $64-48
	NO_LOCAL_POINTERS
	MOVQ    fn+8(FP), AX
	MOVQ    AX, -8(BP)
	MOVQ    args+16(FP), AX
	MOVQ    AX, -16(BP)
	MOVLQZX argsSize+24(FP), AX
	MOVQ    AX, -24(BP)
	MOVLQZX resultsOffset+28(FP), AX
	MOVQ    AX, -32(BP)
	MOVQ    regs+40(FP), AX
	MOVQ    AX, -40(BP)
	MOVLQZX frameSize+32(FP), AX
	ADDQ    $15, AX
	ANDQ    $~15, AX
	MOVQ    AX, -48(BP)
	MOVQ    (TLS), R14
	XORPS   X15, X15
	CALL    ·reserveStack<ABIInternal>(SB)
	SUBQ    -48(BP), SP

	MOVQ SP, AX
	MOVQ -16(BP), BX
	MOVQ -24(BP), CX
	CALL ·memmove<ABIInternal>(SB)
	MOVQ -40(BP), R12
	CALL ·unspillArgs(SB)
	MOVQ -8(BP), DX
	MOVQ (DX), R12
	CALL R12

	// Reflect reads results that are pointers from a second copy of the registers.
	MOVQ -40(BP), R12
	CALL ·spillArgs(SB)
	LEAQ REGARGS_PTRS(R12), AX
	MOVQ R12, BX
	MOVQ $(9*8), CX
	CALL ·memmove<ABIInternal>(SB)

	MOVQ -16(BP), AX
	MOVQ SP, BX
	MOVQ -24(BP), CX
	ADDQ -32(BP), AX
	ADDQ -32(BP), BX
	SUBQ -32(BP), CX
	CALL ·memmove<ABIInternal>(SB)
	ADDQ -48(BP), SP
	RET
