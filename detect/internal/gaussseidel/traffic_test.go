package gaussseidel

import (
	"os"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// BenchmarkPageRankTraffic times rounds alone, without the preparation, on the graph
// that LINKWINNOW_GRAPH names. A round counts each arc once, though it follows the
// local ones twice.
func BenchmarkPageRankTraffic(b *testing.B) {
	path := os.Getenv("LINKWINNOW_GRAPH")
	if path == "" {
		b.Skip("LINKWINNOW_GRAPH names no graph")
	}
	bandwidth := readBandwidth()
	g, _, err := formats.Read(b.Context(), []string{path}, formats.Options{})
	if err != nil {
		b.Fatal(err)
	}
	layout, err := NewLayout(b.Context(), g, option.DefaultDamping, 0, nil)
	if err != nil {
		b.Fatal(err)
	}
	var ends []time.Time
	walk := Walk{Scores: make([]float64, g.Nodes()), Even: true, Observe: func(int, func() []float64) error {
		ends = append(ends, time.Now())
		return nil
	}}
	if _, err := layout.Solve(b.Context(), []Walk{walk}, Options{Tolerance: -1, MaxRounds: 10}); err != nil {
		b.Fatal(err)
	}
	round := ends[len(ends)-1].Sub(ends[0]).Seconds() / float64(len(ends)-1)
	b.ReportMetric(round*1e9, "ns/op")
	b.ReportMetric(float64(g.Arcs())/round/1e9, "Garcs/s")
	b.ReportMetric(float64(layout.roundBytes())/1e6, "MB/round")
	b.ReportMetric(float64(layout.roundBytes())/round/1e9, "GB/s")
	b.ReportMetric(bandwidth/1e9, "machine-GB/s")
}

// readBandwidth measures how many bytes a second all threads can read from memory.
func readBandwidth() (best float64) {
	x := mem.Make[float64](1 << 27)
	par.Blocks(0, len(x), func(lo, hi int) { floats.AddConst(1, x[lo:hi]) })
	for range 3 {
		start := time.Now()
		vec.Mass(0, x)
		best = max(best, 8*float64(len(x))/time.Since(start).Seconds())
	}
	return best
}

// roundBytes estimates the traffic with memory in a round of one walk, when a block
// stays in the cache from one sweep to the next and nothing from round to round.
// It counts 8 bytes for a gathered share, although a miss moves a whole line.
func (l *Layout) roundBytes() int64 {
	// A row has a degree, a scale and a weight to dangling nodes, and its share is read and written.
	bytes := l.slots * (2 + 2*8 + 2*8)
	for _, b := range l.blocks {
		bytes += 2*(len(b.inner)+len(b.outer.targets)) + (4+8)*len(b.outer.sources) + 8*(len(b.weights)+len(b.outer.weights))
	}
	return int64(bytes)
}
