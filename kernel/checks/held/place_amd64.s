#include "textflag.h"

#define FRAME(n) MOVQ 8(AX), CX; MOVQ CX, (8*n)(DI); MOVQ (AX), AX
#define MORE(n) TESTQ AX, AX; JZ done; FRAME(n)

// There are always two frames to record: a primitive's, and its caller's.
TEXT ·Record(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ p+0(FP), DI
	MOVQ BP, AX
	FRAME(0); FRAME(1)
	SUBQ ·MainCode+0(SB), CX
	CMPQ CX, ·MainCode+8(SB)
	JB   done
	MORE(2); MORE(3); MORE(4); MORE(5); MORE(6); MORE(7); MORE(8); MORE(9); MORE(10); MORE(11)
done:
	RET
