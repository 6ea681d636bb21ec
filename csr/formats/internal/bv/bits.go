package bv

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/bits"
)

// bitReader reads instantaneous codes. Its first failure sticks, and later reads give 0.
//
// A little-endian stream fills each byte from its least significant bit, and
// writes a field of bits in that order too. Mirroring its bytes and then each
// field turns it into a big-endian one.
type bitReader struct {
	src          *bufio.Reader
	littleEndian bool
	word         uint64 // the next bits, from the most significant; the rest are 0
	count        int
	err          error
}

func (r *bitReader) fail(reason string) {
	if r.err == nil {
		r.err = fmt.Errorf("%w: %s", ErrMalformed, reason)
	}
}

// refill reports whether it could bring the word to the given number of bits, at most 56.
func (r *bitReader) refill(need int) bool {
	for r.count <= 56 && r.err == nil {
		b, err := r.src.ReadByte()
		if errors.Is(err, io.EOF) {
			break
		}
		r.err = err
		if r.littleEndian {
			b = bits.Reverse8(b)
		}
		r.word |= uint64(b) << (56 - r.count)
		r.count += 8
	}
	if r.count < need {
		r.fail("the file ends too soon")
	}
	return r.err == nil
}

// field reads a number of n bits.
func (r *bitReader) field(n uint64) uint64 {
	if n > 56 {
		r.fail("a number is too large")
		return 0
	}
	if r.count < int(n) && !r.refill(int(n)) {
		return 0
	}
	value := r.word >> (64 - n)
	if r.littleEndian {
		value = bits.Reverse64(r.word) & (1<<n - 1)
	}
	r.word, r.count = r.word<<n, r.count-int(n)
	return value
}

func (r *bitReader) unary() (zeros uint64) {
	for r.word == 0 {
		zeros, r.count = zeros+uint64(r.count), 0
		if !r.refill(1) {
			return 0
		}
	}
	n := bits.LeadingZeros64(r.word)
	r.word, r.count = r.word<<(n+1), r.count-(n+1)
	return zeros + uint64(n)
}

// read returns a number below 2^58.
func (r *bitReader) read(c code) uint64 {
	h := r.unary()
	switch c {
	case unary:
		return h
	case delta:
		h = r.checked(1<<h + r.field(h) - 1)
		fallthrough
	case gamma:
		return r.checked(1<<h + r.field(h) - 1)
	}
	k := uint64(c)
	least, rest := uint64(1)<<(h*k), r.field(h*k+k-1)
	if rest < least {
		return r.checked(rest + least - 1)
	}
	return r.checked(2*rest + r.field(1) - 1)
}

func (r *bitReader) checked(value uint64) uint64 {
	if r.err != nil {
		return 0
	}
	return value
}
