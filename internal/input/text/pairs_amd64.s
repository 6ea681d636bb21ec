//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The ends of three lines are found at once, in a window of 64 bytes, so that a line need not
// wait for the one before. Three lines that the kernel takes always fit.
#define WINDOW_LINES 3

// LOOKAHEAD leaves each line of a window the pairBytes that Pairs asks for.
#define LOOKAHEAD (64+const_pairBytes)

// REPEAT fills y with copies of four bytes.
#define REPEAT(bytes, x, y) MOVL $bytes, AX; VMOVD AX, x; VPBROADCASTD x, y

// NUMBER loads the digits at text into the high bytes of word, given their count, which
// it overwrites. It stops at a number that is empty, too long, or begins with 0.
#define NUMBER(text, digits, word) \
	LEAQ  -1(digits), word;         \
	CMPQ  word, $const_shortDigits; \
	JAE   done;                     \
	MOVQ  text, word;               \
	CMPB  word, $0x30;              \
	JEQ   done;                     \
	SHLQ  $3, digits;               \
	NEGQ  digits;                   \
	SHLXQ digits, word, word

// func pairsAVX2(dst [][2]uint32, data []byte, first, count uint64, separator, other byte) (pairs, length int)
TEXT ·pairsAVX2(SB), NOSPLIT, $0-88
	MOVQ dst_base+0(FP), DI
	MOVQ data_base+24(FP), SI
	MOVQ data_len+32(FP), R8
	LEAQ -LOOKAHEAD(SI)(R8*1), R8       // the last place where a window may start
	MOVQ first+48(FP), R9
	MOVQ count+56(FP), R10
	XORQ R11, R11                       // the pairs so far
	REPEAT(0x0a0a0a0a, X8, Y8)          // line ends
	REPEAT(0x46464646, X9, Y9)          // takes the digits to the ten highest signed bytes
	REPEAT(0x76767676, X10, Y10)        // the lowest of those
	REPEAT(0x0f0f0f0f, X11, Y11)        // the value of a digit
	REPEAT(0x010a010a, X12, Y12)        // 10 and 1
	REPEAT(0x00010064, X13, Y13)        // 100 and 1
	REPEAT(0x00012710, X14, Y14)        // 10,000 and 1

window:
	CMPQ      SI, R8
	JHI       done
	VPCMPEQB  (SI), Y8, Y0
	VPCMPEQB  32(SI), Y8, Y1
	VPMOVMSKB Y0, R14
	VPMOVMSKB Y1, AX
	SHLQ      $32, AX
	ORQ       AX, R14            // a bit for each line end from SI on
	MOVL      $WINDOW_LINES, R15

line:
	CMPQ R11, dst_len+8(FP)
	JAE  done

	// The first number ends at BX, the second at CX, and the line at DX.
	TZCNTQ    R14, DX
	VPADDB    (SI), Y9, Y0
	VPCMPGTB  Y0, Y10, Y0
	VPMOVMSKB Y0, AX
	TZCNTL    AX, BX
	BLSRL     AX, AX
	TZCNTL    AX, CX
	CMPQ      CX, DX
	JEQ       numbers
	LEAQ      1(CX), AX
	CMPQ      AX, DX
	JNE       done
	CMPB      (SI)(CX*1), $0x0d
	JEQ       numbers
	CMPB      (SI)(CX*1), $0x20
	JNE       done

numbers:
	MOVQ BX, AX
	NUMBER((SI), AX, R12)
	SUBQ BX, CX
	DECQ CX
	NUMBER(1(SI)(BX*1), CX, R13)
	MOVBLZX (SI)(BX*1), AX
	CMPB    AX, separator+64(FP)
	JEQ     join
	CMPB    AX, other+65(FP)
	JNE     done

join:
	// Neighbouring digits are joined into pairs, those into fours, and those into one number.
	VMOVQ      R12, X0
	VPINSRQ    $1, R13, X0, X0
	VPAND      X11, X0, X0
	VPMADDUBSW X12, X0, X0
	VPMADDWD   X13, X0, X0
	VPACKUSDW  X0, X0, X0
	VPMADDWD   X14, X0, X0
	VMOVQ      X0, BX
	MOVL       BX, AX
	SHRQ       $32, BX
	SUBQ       R9, AX
	SUBQ       R9, BX
	CMPQ       AX, R10
	JAE        done
	CMPQ       BX, R10
	JAE        done
	MOVL       AX, (DI)(R11*8)
	MOVL       BX, 4(DI)(R11*8)
	INCQ       R11
	INCQ       DX
	ADDQ       DX, SI
	SHRXQ      DX, R14, R14
	DECL       R15
	JNE        line
	JMP        window

done:
	VZEROUPPER
	SUBQ data_base+24(FP), SI
	MOVQ R11, pairs+72(FP)
	MOVQ SI, length+80(FP)
	RET
