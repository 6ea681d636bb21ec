package bench

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/linkwinnow/linkwinnow/detect"
)

// BenchmarkCancelScan cancels a scan at each twelfth of its time, and reports the longest
// wait for it to end.
func BenchmarkCancelScan(b *testing.B) {
	const parts = 12
	eachWorkload(b, []workload{crawl1m, crawl10m}, func(b *testing.B, w workload) {
		g := w.graph(b)
		p := detect.Problem{Graph: g, Labels: sparsePriors.draw(g.Nodes())}
		start := time.Now()
		_, err := detect.Scan(b.Context(), p, detect.Options{})
		check(b, err)
		whole := time.Since(start)

		var longest time.Duration
		for part := range time.Duration(parts - 1) {
			deadline := time.Now().Add(whole * (part + 1) / parts)
			ctx, cancel := context.WithDeadline(b.Context(), deadline)
			_, err := detect.Scan(ctx, p, detect.Options{})
			longest = max(longest, time.Since(deadline))
			cancel()
			if !errors.Is(err, context.DeadlineExceeded) {
				check(b, err) // this run was faster than the first
			}
		}
		b.ReportMetric(longest.Seconds(), "longest-wait-s")
	})
}
