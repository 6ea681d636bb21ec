package bench

import (
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// longJob is work that must end soon after its context is cancelled.
type longJob func(ctx context.Context) error

// longJobs returns the jobs by name, for a graph and the .csrz file that holds it.
func longJobs(tb testing.TB, g *csr.Graph, path string) map[string]longJob {
	file, err := os.Open(path)
	check(tb, err)
	tb.Cleanup(func() { file.Close() })
	info, err := file.Stat()
	check(tb, err)
	index, err := csr.Open(file, info.Size())
	check(tb, err)
	labels := sparsePriors.draw(g.Nodes())
	field := mrf.Problem{Graph: g, Labels: softPriors.draw(g.Nodes())}
	field.Lambda, err = mrf.NormalizedLambda(tb.Context(), g, field.Labels, 1, mrf.Options{})
	check(tb, err)

	return map[string]longJob{
		"scan": func(ctx context.Context) error {
			_, err := detect.Scan(ctx, detect.Problem{Graph: g, Labels: labels}, detect.Options{Folds: 1})
			return err
		},
		"mrf": func(ctx context.Context) error {
			_, err := mrf.Solve(ctx, field, mrf.Options{})
			return err
		},
		"eigenvector": func(ctx context.Context) error {
			_, err := farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{Method: farm.Eigenvector})
			return err
		},
		"streamed": func(ctx context.Context) error {
			_, err := rank.SolveFile(ctx, &csr.BlockReader{File: index}, rank.Problem{}, rank.Options{})
			return err
		},
	}
}

// watched is a context that notes when a job looks at it. It cancels itself after a number
// of looks, unless that is 0, and then a delay.
type watched struct {
	context.Context
	cancel      context.CancelFunc
	cancelAfter int
	delay       time.Duration

	mu sync.Mutex
	watchedRun
}

// watchedRun is what a watched context saw.
type watchedRun struct {
	looks      []time.Time // before the cancellation
	laterLooks int
	// cancelled is zero if the job ended first.
	cancelled, ended time.Time
}

func (w *watched) Err() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := w.Context.Err(); err != nil {
		w.laterLooks++
		return err
	}
	w.looks = append(w.looks, time.Now())
	if len(w.looks) == w.cancelAfter {
		time.AfterFunc(w.delay, w.cancelNow)
	}
	return nil
}

func (w *watched) cancelNow() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cancelled = time.Now()
	w.cancel()
}

func runWatched(ctx context.Context, job longJob, cancelAfter int, delay time.Duration) (watchedRun, error) {
	w := &watched{cancelAfter: cancelAfter, delay: delay}
	w.Context, w.cancel = context.WithCancel(ctx)
	defer w.cancel()
	err := job(w)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.ended = time.Now()
	return w.watchedRun, err
}

// The graph has a million arcs, and for the eigenvector method as many as its sweeps need.
func TestLargeJobsEndWhenCancelled(t *testing.T) {
	if !testgraph.Full() {
		t.Skip("set LINKWINNOW_LARGE=1 to run it")
	}
	const (
		parts = 5
		// On its way out, a job looks once for each loop that it would have started.
		maxLaterLooks = 2000
	)
	web := func(hosts int) (g *csr.Graph, path string) {
		made, err := generate.Web{Hosts: hosts, Leaks: 1, Lures: 4, Seed: 1}.Build(t.Context(), csr.Options{})
		check(t, err)
		return made.Graph, testgraph.File(t, made.Graph)
	}
	g, path := web(150_000)
	larger, largerPath := web(600_000)
	jobs := longJobs(t, g, path)
	jobs["eigenvector"] = longJobs(t, larger, largerPath)["eigenvector"]
	jobs["processes"] = func(ctx context.Context) error {
		_, err := scanOnProcesses(ctx, path, 2, detect.Problem{Labels: sparsePriors.draw(g.Nodes())}, detect.Options{Folds: 1})
		return err
	}
	for name, job := range jobs {
		t.Run(name, func(t *testing.T) {
			whole, err := runWatched(t.Context(), job, 0, 0)
			check(t, err)
			stopped := 0
			for part := range time.Duration(parts) {
				run, err := runWatched(t.Context(), job, 1, whole.ended.Sub(whole.looks[0])*part/parts)
				switch {
				case errors.Is(err, context.Canceled) && run.laterLooks <= maxLaterLooks:
					stopped++
				case err != nil || run.laterLooks > 0:
					t.Errorf("cancelled at %d/%d of its time, it looked %d more times and ended with %v", part, parts, run.laterLooks, err)
				}
			}
			if stopped == 0 {
				t.Error("it always ran to its end")
			}
		})
	}
}

// BenchmarkCancel gives the longest wait for a cancelled job to end.
func BenchmarkCancel(b *testing.B) {
	eachWorkload(b, []workload{crawl1m, crawl10m}, func(b *testing.B, w workload) {
		jobs := longJobs(b, w.graph(b), w.csrz(b))
		for _, name := range slices.Sorted(maps.Keys(jobs)) {
			b.Run(name, func(b *testing.B) {
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(longestWait(b, jobs[name]).Seconds(), "longest-wait-s")
			})
		}
	})
}

// longestWait finds the gaps between a job's looks at its context, and cancels it at the start
// of each, the longest first, until the rest are too short to matter. The forests of a cut look at
// a context of their own and so make one long gap, which is also tried at its middle.
func longestWait(b *testing.B, job longJob) (longest time.Duration) {
	const (
		maxGaps  = 12
		shortGap = 250 * time.Millisecond
	)
	whole, err := runWatched(b.Context(), job, 0, 0)
	check(b, err)
	gaps := make([]float64, len(whole.looks))
	for i, next := range append(whole.looks[1:], whole.ended) {
		gaps[i] = float64(next.Sub(whole.looks[i]))
	}
	for _, look := range par.Top(1, maxGaps, gaps, nil) {
		gap := time.Duration(gaps[look])
		if longest > 0 && gap <= max(longest, shortGap) {
			break
		}
		for _, delay := range []time.Duration{0, gap / 2} {
			run, err := runWatched(b.Context(), job, int(look)+1, delay)
			if !errors.Is(err, context.Canceled) {
				check(b, err) // a job may finish first
			}
			if run.cancelled.IsZero() {
				break
			}
			wait := run.ended.Sub(run.cancelled)
			b.Logf("cancelled %v into a gap of %v, it ended after %v", delay, gap, wait)
			longest = max(longest, wait)
			if wait > gap/2 {
				break // no wait from the middle could be longer
			}
		}
	}
	return longest
}
