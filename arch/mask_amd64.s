#include "textflag.h"

TEXT ·DisableInterrupts(SB), NOSPLIT|NOFRAME, $0-8
	PUSHFQ
	POPQ AX
	CLI
	MOVQ AX, ret+0(FP)
	RET

TEXT ·EnableInterrupts(SB), NOSPLIT|NOFRAME, $0
	STI
	RET

TEXT ·readFlags(SB), NOSPLIT|NOFRAME, $0-8
	PUSHFQ
	POPQ AX
	MOVQ AX, ret+0(FP)
	RET
