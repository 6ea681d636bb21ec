//go:build !noasm

#include "textflag.h"

// func prefetch(values unsafe.Pointer, size uintptr, indexes []uint32)
TEXT ·prefetch(SB), NOSPLIT, $0-40
	MOVQ values+0(FP), DI
	MOVQ size+8(FP), BX
	MOVQ indexes_base+16(FP), SI
	MOVQ indexes_len+24(FP), CX
	JMP  next

index:
	MOVL       (SI), AX
	IMULQ      BX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $4, SI

next:
	DECQ CX
	JGE  index
	RET
