package bench

import (
	"os"
	"runtime"
	"testing"
)

func TestPeakMemoryIsTheChildsOwn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not report peak memory")
	}
	ballast := make([]byte, 256<<20)
	for i := 0; i < len(ballast); i += os.Getpagesize() {
		ballast[i] = 1
	}
	if peak := execute(t, "go", "version").PeakBytes; peak < 1<<20 || peak >= int64(len(ballast)) {
		t.Errorf("go version peaked at %d bytes, beside a parent of %d", peak, len(ballast))
	}
	runtime.KeepAlive(ballast)
}
