package csr

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVarintsOfEveryLengthAtEveryPlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		var want []uint32
		var src []byte
		widest := 1 + rng.IntN(32)
		for range rng.IntN(40) {
			x := rng.Uint32() >> (31 - rng.IntN(widest))
			want = append(want, x)
			src = binary.AppendUvarint(src, uint64(x))
		}
		if got := encodeVarints(nil, want); !slices.Equal(got, src) {
			t.Fatalf("%v gives % x; want % x", want, got, src)
		}
		if got, ok := decodeVarints(nil, src); !ok || !slices.Equal(got, want) {
			t.Fatalf("% x gives %v, %v; want %v", src, got, ok, want)
		}
		unfinished := slices.Concat(src, []byte{0x80})
		tooLarge := slices.Concat(binary.AppendUvarint(src, 1<<32), make([]byte, 16))
		for _, damaged := range [][]byte{unfinished, tooLarge} {
			if _, ok := decodeVarints(nil, damaged); ok {
				t.Fatalf("% x is accepted", damaged)
			}
		}
	}
}
