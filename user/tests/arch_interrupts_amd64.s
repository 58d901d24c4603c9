#include "textflag.h"

#define EACH_REGISTER \
	XMM(X0, 0); XMM(X1, 1); XMM(X2, 2); XMM(X3, 3); XMM(X4, 4); XMM(X5, 5); XMM(X6, 6); XMM(X7, 7) \
	XMM(X8, 8); XMM(X9, 9); XMM(X10, 10); XMM(X11, 11); XMM(X12, 12); XMM(X13, 13); XMM(X14, 14); XMM(X15, 15) \
	GENERAL(CX, 0); GENERAL(DX, 1); GENERAL(SI, 2); GENERAL(DI, 3); GENERAL(R8, 4); GENERAL(R9, 5) \
	GENERAL(R10, 6); GENERAL(R11, 7); GENERAL(R12, 8); GENERAL(R13, 9); GENERAL(R14, 10); GENERAL(R15, 11)

// AX and BX hold the arguments, so they are tested by being used.
TEXT ·holdRegisters(SB), NOSPLIT, $0-16
	MOVQ r+0(FP), AX
	MOVQ until+8(FP), BX
#define XMM(r, i) MOVUPS (16*i)(AX), r
#define GENERAL(r, i) MOVQ (256+8*i)(AX), r
	EACH_REGISTER
	STI

wait:
	CMPL (BX), $0
	JEQ  wait
	CLI
#undef XMM
#undef GENERAL
#define XMM(r, i) MOVUPS r, (16*i)(AX)
#define GENERAL(r, i) MOVQ r, (256+8*i)(AX)
	EACH_REGISTER
	RET
