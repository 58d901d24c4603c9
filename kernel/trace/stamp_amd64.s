//go:build interlock

#include "go_asm.h"
#include "textflag.h"

#define FRAME(n) MOVQ (AX), AX; TESTQ AX, AX; JZ done; MOVL 8(AX), CX; MOVL CX, (record_stack+4*n)(DI)

TEXT ·stamp(SB), NOSPLIT|NOFRAME, $0-9
	MOVQ at+0(FP), DI
	RDTSC
	MOVL AX, record_time(DI)
	MOVL DX, (record_time+4)(DI)
	XORPS X0, X0
	MOVUPS X0, record_stack(DI)
	MOVUPS X0, (record_stack+12)(DI)
	CMPB placed+8(FP), $0
	JEQ done
	MOVQ (BP), AX // The listener's frame. The first address is the one to which its caller returns.
	FRAME(0); FRAME(1); FRAME(2); FRAME(3); FRAME(4); FRAME(5); FRAME(6)
done:
	RET
