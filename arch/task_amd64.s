#include "go_asm.h"
#include "textflag.h"

// Go's callers save their own registers, so a switch is only SP, BP and the task.
TEXT ·Switch(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ next+0(FP), AX
	MOVQ SP, Task_sp(R14)
	MOVQ BP, Task_bp(R14)
	MOVQ Task_cpu(R14), CX
	MOVQ CX, Task_cpu(AX)
	MOVQ AX, R14
	MOVQ AX, (TLS)
	MOVQ Task_sp(AX), SP
	MOVQ Task_bp(AX), BP
	RET

TEXT ·framePointer(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ BP, ret+0(FP)
	RET

#define FRAME(n) TESTQ AX, AX; JZ done; MOVL 8(AX), CX; MOVL CX, (4*n)(DI); MOVQ (AX), AX

TEXT ·ShortCallers(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ pcs+0(FP), DI
	MOVQ $0, 12(DI)
	MOVQ $0, 20(DI)
	MOVQ $0, 28(DI)
	MOVQ $0, 36(DI)
	MOVQ (BP), AX
	FRAME(0); FRAME(1); FRAME(2); FRAME(3); FRAME(4); FRAME(5)
	FRAME(6); FRAME(7); FRAME(8); FRAME(9); FRAME(10)
done:
	RET
