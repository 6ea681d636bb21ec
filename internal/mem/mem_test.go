package mem

import (
	"errors"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"weak"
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

// withCollector sets a collector for one test, and returns the count of its calls.
func withCollector(t *testing.T) *int {
	calls := new(int)
	SetCollector(func() {
		*calls++
		debug.FreeOSMemory()
	})
	t.Cleanup(func() { SetCollector(nil) })
	return calls
}

func TestOnlyLargeDropsAreCollected(t *testing.T) {
	calls := withCollector(t)
	Dropped(large - 1)
	Dropped(1 << 40)
	if *calls != 1 {
		t.Errorf("%d collections, want 1", *calls)
	}
}

func TestCheckWithoutACollectorCountsWhatWasLastSeenLive(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(256 << 20))
	debug.FreeOSMemory()
	ballast := Make[byte](150 << 20)
	if err := Check("the test", 150<<20); err != nil {
		t.Errorf("beside what may be garbage: %v", err)
	}
	runtime.GC()
	if err := Check("the test", 150<<20); !errors.Is(err, ErrShortage) {
		t.Errorf("beside the live ballast: %v", err)
	}
	runtime.KeepAlive(ballast)
	runtime.GC()
	if err := Check("the test", 150<<20); err != nil {
		t.Errorf("beside idle pages: %v", err)
	}
}

func TestCheckCountsLiveMemoryButNotGarbage(t *testing.T) {
	withCollector(t)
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

func TestMakeClearsMemoryThatWasUsedBefore(t *testing.T) {
	for round := range 6 {
		s := Make[[3]uint32](700_001 + 1000*(round%3))
		if i := slices.IndexFunc(s, func(x [3]uint32) bool { return x != [3]uint32{} }); i >= 0 {
			t.Fatalf("round %d: item %d is %v", round, i, s[i])
		}
		for i := range s {
			s[i] = [3]uint32{1<<32 - 1, 1<<32 - 1, 1<<32 - 1}
		}
		runtime.GC()
	}
}

func TestMakeKeepsWhatItsItemsPointTo(t *testing.T) {
	type item struct {
		_       int
		targets [1]*[64]byte
	}
	s, target := Make[item](1<<20), new([64]byte)
	s[len(s)-1].targets[0] = target
	witness := weak.Make(target)
	runtime.GC()
	if witness.Value() == nil {
		t.Error("the target was collected")
	}
	runtime.KeepAlive(s)
}
