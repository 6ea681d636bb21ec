package detect_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// watched is a context that tells which function asks whether it is cancelled.
type watched struct {
	context.Context
	mu    sync.Mutex
	asked func(function string)
}

func (w *watched) Err() error {
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		// A helper that runs loops stands for its caller.
		if strings.Contains(frame.Function, "/detect") && !strings.HasSuffix(frame.Function, ".eachNode") {
			w.mu.Lock()
			w.asked(frame.Function)
			w.mu.Unlock()
			break
		}
	}
	return w.Context.Err()
}

// Some stages report no progress, so this finds them all by their looking at the context.
func TestCancellationWhereverItIsNoticed(t *testing.T) {
	web := leakyWeb(t, max(testgraph.Large(4000), 300))
	n := web.Graph.Nodes()
	both := named(t, detect.Problem{Graph: web.Graph, Labels: web.Labels}, func(u int) string { return fmt.Sprintf("h%06d.s%d.com", u, u%97) })
	both.Features = []csr.Feature{{Name: "truth", Values: web.Truth}}
	list := both
	list.Labels = slices.Repeat([]float64{math.NaN()}, n)
	for u := 0; u < n; u += 10 {
		list.Labels[u] = 1
	}
	for u := 5; u < n; u += 10 {
		both.Labels[u] = float64(u / 10 % 2)
	}

	opts, tried := detect.Options{Folds: 2, Threads: 1}, map[string]bool{}
	for _, p := range []detect.Problem{both, list} {
		var places []string
		must(detect.Scan(&watched{Context: t.Context(), asked: func(function string) {
			if !tried[function] {
				tried[function] = true
				places = append(places, function)
			}
		}}, p, opts))
		for _, place := range places {
			ctx, cancel := context.WithCancel(t.Context())
			_, err := detect.Scan(&watched{Context: ctx, asked: func(function string) {
				if function == place {
					cancel()
				}
			}}, p, opts)
			cancel()
			if !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled in %s: error %v", place, err)
			}
		}
	}
	if len(tried) < 20 {
		t.Errorf("too few places were found: %v", tried)
	}
}
