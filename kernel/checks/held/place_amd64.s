#include "textflag.h"

#define FRAME(n) MOVQ 8(AX), CX; MOVQ CX, (8*n)(DI); MOVQ (AX), AX
#define MORE(n) TESTQ AX, AX; JZ done; FRAME(n)

// Every thread has at least three frames: a primitive's, the program's, and the one that began it.
TEXT ·Record(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ p+0(FP), DI
	MOVQ BP, AX
	FRAME(0); FRAME(1)
	MOVQ CX, DX
	FRAME(2) // In case the program's frame is only a wrapper that the compiler has made.
	SUBQ ·MainCode+0(SB), DX
	CMPQ DX, ·MainCode+8(SB)
	JB   done
	MORE(3); MORE(4); MORE(5); MORE(6); MORE(7); MORE(8); MORE(9); MORE(10); MORE(11)
done:
	RET
