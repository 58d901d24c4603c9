//go:build interlock

#include "go_asm.h"
#include "textflag.h"

// It is the greater part of what tracing costs, and the compiler's version is nearly twice as long.
TEXT ·push(SB), NOSPLIT|NOFRAME, $0-56
	MOVQ ring+0(FP), SI

	// The last write has been made by now: see ring.settle.
	MOVQ ring_write(SI), DI
	TESTQ DI, DI
	JZ claim
	MOVQ ring_written(SI), AX
	ANDQ $~7, AX
	MOVQ (AX), AX
	MOVQ AX, entry_After(DI)
	MOVQ $0, ring_write(SI)

claim:
	// Only this CPU adds to the ring, and no interrupt can split an instruction, so XADD needs no LOCK.
	MOVL $1, DI
	XADDQ DI, ring_count(SI)
	ANDQ ring_mask(SI), DI
	IMULQ $entry__size, DI
	ADDQ ring_entries(SI), DI
	MOVQ DI, at+48(FP)

	LEAQ object+8(FP), AX // The next four arguments lie as they do in an entry.
	MOVUPS (AX), X0
	MOVUPS X0, entry_Object(DI)
	MOVUPS 16(AX), X0
	MOVUPS X0, entry_After(DI)

	LEAQ entry_Stack(DI), SI
	MOVQ depth+40(FP), DX
	TESTQ DX, DX
	JZ stamp
	MOVQ (BP), AX
frame:
	MOVL 8(AX), CX
	MOVL CX, (SI)
	ADDQ $4, SI
	MOVQ (AX), AX
	DECQ DX
	JZ stamp
	TESTQ AX, AX
	JNZ frame

stamp:
	MOVL $0, (SI)
	RDTSC
	MOVL AX, entry_Time(DI)
	MOVL DX, (entry_Time+4)(DI)
	RET

TEXT ·cycles(SB), NOSPLIT, $0-8
	RDTSC
	SHLQ $32, DX
	ORQ DX, AX
	MOVQ AX, ret+0(FP)
	RET
