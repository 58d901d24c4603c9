#include "textflag.h"

TEXT ·lockBTS(SB), NOSPLIT, $0-9
	MOVQ word+0(FP), BX
	LOCK
	BTSL $0, (BX) // the old bit goes to the carry flag
	SETCS ret+8(FP)
	RET

TEXT ·xchg(SB), NOSPLIT, $0-20
	MOVQ word+0(FP), BX
	MOVL value+8(FP), AX
	XCHGL AX, (BX) // locked even without the prefix
	MOVL AX, ret+16(FP)
	RET

TEXT ·lockCMPXCHG(SB), NOSPLIT, $0-17
	MOVQ word+0(FP), BX
	MOVL expected+8(FP), AX
	MOVL value+12(FP), CX
	LOCK
	CMPXCHGL CX, (BX) // if (BX) equals AX, store CX and set the zero flag
	SETEQ ret+16(FP)
	RET

TEXT ·lockXADD(SB), NOSPLIT, $0-20
	MOVQ word+0(FP), BX
	MOVL delta+8(FP), AX
	LOCK
	XADDL AX, (BX)
	MOVL AX, ret+16(FP)
	RET

TEXT ·mfence(SB), NOSPLIT, $0
	MFENCE
	RET
