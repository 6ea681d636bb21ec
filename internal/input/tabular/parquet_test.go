package tabular

import (
	"testing"

	"github.com/parquet-go/parquet-go"
)

func TestHalfFloats(t *testing.T) {
	for bits, want := range map[uint16]string{0x3c00: "1", 0x4100: "2.5", 0xc000: "-2", 0x7bff: "65504", 0x0200: "0.000030517578125", 0x7c00: "+Inf", 0x7e00: "NaN"} {
		if got := appendHalf(nil, parquet.FixedLenByteArrayValue([]byte{byte(bits), byte(bits >> 8)})); string(got) != want {
			t.Errorf("%#04x is %s, want %s", bits, got, want)
		}
	}
}
