#include "go_asm.h"
#include "textflag.h"

// The caller has saved its arguments, and expects only DX, its closure, to survive.
TEXT ·growStack(SB), NOSPLIT|NOFRAME, $0
	MOVQ SP, BX
	PUSHFQ
	POPQ SI
	CLI
	MOVQ SP, Task_sp(R14)
	MOVQ Task_cpu(R14), CX
	MOVQ processor_growthStack(CX), SP
	MOVQ $0, Task_guard(R14)
	SUBQ $72, SP
	MOVQ BX, (SP) // the argument; the result follows
	MOVQ DX, 16(SP)
	MOVQ SI, 24(SP)
	MOVQ BX, 32(SP)

	// The caller has no frame yet. Make up two, for the backtrace of an overflow.
	MOVQ BP, 56(SP)
	MOVQ 8(BX), AX
	MOVQ AX, 64(SP)
	LEAQ 56(SP), AX
	MOVQ AX, 40(SP)
	MOVQ (BX), AX
	MOVQ AX, 48(SP)
	LEAQ 40(SP), BP

	CALL ·extendStack(SB)
	MOVQ 8(SP), AX
	MOVQ AX, Task_guard(R14)
	MOVQ 16(SP), DX
	MOVQ 24(SP), SI
	MOVQ 56(SP), BP
	MOVQ 32(SP), SP
	PUSHQ SI
	POPFQ
	RET
