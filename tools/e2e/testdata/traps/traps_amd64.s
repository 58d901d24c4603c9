#include "textflag.h"

TEXT ·badOpcode(SB), NOSPLIT, $8
	UD2

// With the IDT cut short after the double fault's gate, a page fault cannot be
// delivered. The stack pointer is ruined too.
TEXT ·doubleFault(SB), NOSPLIT, $16
	SIDT 0(SP)
	MOVW $(9*16-1), 0(SP)
	LIDT 0(SP)
	XORL AX, AX
	MOVQ AX, SP
	MOVQ (AX), AX
	RET
