//go:build interlock

#include "textflag.h"

// boot.S jumps here in long mode, with SI at the image's layout. BX is the
// Multiboot information on the first CPU, and 0 on the others.
TEXT main(SB), NOSPLIT|NOFRAME, $0
	TESTQ BX, BX
	JNZ first
	JMP interlock∕arch·enterOtherCPU(SB)

first:
	CALL interlock∕arch·enterFirstCPU(SB)
	PUSHQ SI
	PUSHQ BX
	CALL ·start(SB)
	UNDEF
