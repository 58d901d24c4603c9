#include "go_asm.h"
#include "textflag.h"

#define FS_BASE 0xc0000100

// BECOME makes the processor at DI this CPU's own: FS:-8 is its current task.
#define BECOME \
	LEAQ processor_boot(DI), R14 \
	MOVQ R14, processor_current(DI) \
	MOVQ DI, Task_cpu(R14) \
	LEAQ 8(DI), AX \
	XORL DX, DX \
	MOVL $FS_BASE, CX \
	WRMSR

TEXT ·enterFirstCPU(SB), NOSPLIT|NOFRAME, $0
	LEAQ ·cpus(SB), DI
	BECOME
	RET

// No interrupt arrives before the first thread runs, so their stack is free to borrow.
TEXT ·enterOtherCPU(SB), NOSPLIT|NOFRAME, $0
	MOVQ ·starting(SB), DI
	BECOME
	MOVQ processor_interruptStack(DI), SP
	CALL ·startCPU(SB)
	UNDEF
