package mem

import (
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestSize(t *testing.T) {
	for text, want := range map[string]Size{
		"4GiB": 4 << 30, "4g": 4 << 30, "4Gi": 4 << 30, "1.5 GB": 1.5e9, "512MiB": 512 << 20, "100": 100, "7b": 7, "2TiB": 2 << 40,
		"": 0, "GiB": 0, "-1GiB": 0, "0": 0, "4XB": 0, "4GiBs": 0, "NaN": 0, "Inf": 0, "9EiB": 0, "1,5GB": 0,
	} {
		var got Size
		if err := got.Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
	for size, want := range map[Size]string{1023: "1023 B", 1024: "1 KiB", 3 << 29: "1.5 GiB", 1<<63 - 1: "8 EiB"} {
		if got := size.String(); got != want {
			t.Errorf("%d is %q, want %q", size, got, want)
		}
	}
}

func TestCheckCountsLiveMemoryButNotGarbage(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(256 << 20))
	ballast := Make[byte](150 << 20)
	err := Check("the test", 150<<20)
	if err == nil || !strings.HasPrefix(err.Error(), "the test needs about 150 MiB more memory") || !strings.Contains(err.Error(), "limit of 256 MiB") {
		t.Errorf("beside the ballast: %v", err)
	}
	runtime.KeepAlive(ballast)
	if err := Check("the test", 150<<20); err != nil {
		t.Errorf("without the ballast: %v", err)
	}
}
