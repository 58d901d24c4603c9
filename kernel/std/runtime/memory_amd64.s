//go:build interlock

#include "textflag.h"

// Plain loops, since QEMU emulates REP MOVS and REP STOS slowly. Both move
// whole words while they can, so the collector never meets half a pointer.

// memmove copies CX bytes from BX to AX.
TEXT ·memmove<ABIInternal>(SB), NOSPLIT, $0-24
	MOVQ AX, DX
	SUBQ BX, DX
	CMPQ DX, CX
	JB   backward // The target starts inside the source.
	SUBQ $32, CX
	JB   words

blocks:
	MOVQ 0(BX), DX
	MOVQ 8(BX), SI
	MOVQ 16(BX), DI
	MOVQ 24(BX), R8
	MOVQ DX, 0(AX)
	MOVQ SI, 8(AX)
	MOVQ DI, 16(AX)
	MOVQ R8, 24(AX)
	ADDQ $32, AX
	ADDQ $32, BX
	SUBQ $32, CX
	JAE  blocks

words:
	ADDQ $(32-8), CX
	JNC  bytes

word:
	MOVQ (BX), DX
	MOVQ DX, (AX)
	ADDQ $8, AX
	ADDQ $8, BX
	SUBQ $8, CX
	JAE  word

bytes:
	ADDQ $8, CX
	JZ   done

byte:
	MOVB (BX), DX
	MOVB DX, (AX)
	INCQ AX
	INCQ BX
	DECQ CX
	JNZ  byte

done:
	RET

backward:
	SUBQ $8, CX
	JB   backBytes

backWord:
	MOVQ (BX)(CX*1), DX
	MOVQ DX, (AX)(CX*1)
	SUBQ $8, CX
	JAE  backWord

backBytes:
	ADDQ $8, CX
	JZ   done

backByte:
	MOVB -1(BX)(CX*1), DX
	MOVB DX, -1(AX)(CX*1)
	DECQ CX
	JNZ  backByte
	RET

// zero zeroes BX bytes at AX.
TEXT ·zero<ABIInternal>(SB), NOSPLIT, $0-16
	XORL DX, DX
	SUBQ $64, BX
	JB   words

blocks:
	MOVQ DX, 0(AX)
	MOVQ DX, 8(AX)
	MOVQ DX, 16(AX)
	MOVQ DX, 24(AX)
	MOVQ DX, 32(AX)
	MOVQ DX, 40(AX)
	MOVQ DX, 48(AX)
	MOVQ DX, 56(AX)
	ADDQ $64, AX
	SUBQ $64, BX
	JAE  blocks

words:
	ADDQ $(64-8), BX
	JNC  bytes

word:
	MOVQ DX, (AX)
	ADDQ $8, AX
	SUBQ $8, BX
	JAE  word

bytes:
	ADDQ $8, BX
	JZ   done

byte:
	MOVB DX, -1(AX)(BX*1)
	DECQ BX
	JNZ  byte

done:
	RET

// staticuint64s[i] is i.
#define ONE(i) DATA ·staticuint64s+((i)*8)(SB)/8, $(i)
#define FOUR(i) ONE(i); ONE(i+1); ONE(i+2); ONE(i+3)
#define SIXTEEN(i) FOUR(i); FOUR(i+4); FOUR(i+8); FOUR(i+12)
#define SIXTY_FOUR(i) SIXTEEN(i); SIXTEEN(i+16); SIXTEEN(i+32); SIXTEEN(i+48)
SIXTY_FOUR(0)
SIXTY_FOUR(64)
SIXTY_FOUR(128)
SIXTY_FOUR(192)
GLOBL ·staticuint64s(SB), RODATA, $2048
