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

// watched is a context that calls a function after each look at whether it is cancelled.
type watched struct {
	context.Context
	looked func()
}

func (w watched) Err() error {
	defer w.looked()
	return w.Context.Err()
}

// runWatched runs a job, and returns the time of each of its looks at the context and then that
// of its end. It cancels the job after so many looks, unless that is 0.
func runWatched(ctx context.Context, job longJob, cancelAfter int) (times []time.Time, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var mu sync.Mutex
	err = job(watched{ctx, func() {
		mu.Lock()
		defer mu.Unlock()
		times = append(times, time.Now())
		if len(times) == cancelAfter {
			cancel()
		}
	}})
	return append(times, time.Now()), err
}

// The graph has a million arcs, and for the eigenvector method as many as its sweeps need.
func TestLargeJobsEndWhenCancelled(t *testing.T) {
	if !testgraph.Full() {
		t.Skip("set LINKWINNOW_LARGE=1 to run it")
	}
	const (
		parts = 5
		// A job that goes on looks again for each task, and so thousands of times.
		maxLaterLooks = 100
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
			whole, err := runWatched(t.Context(), job, 0)
			check(t, err)
			for part := 1; part < parts; part++ {
				looks := len(whole) * part / parts
				times, err := runWatched(t.Context(), job, looks)
				if later := len(times) - looks; !errors.Is(err, context.Canceled) || later > maxLaterLooks {
					t.Errorf("cancelled after %d of %d looks, it looked %d more times and ended with %v", looks, len(whole), later, err)
				}
			}
		})
	}
}

// BenchmarkCancel finds the longest times for which a job does not look at its context.
// It then cancels the job at the start of each, and reports the longest wait for it to end.
func BenchmarkCancel(b *testing.B) {
	const tries = 2
	eachWorkload(b, []workload{crawl1m, crawl10m}, func(b *testing.B, w workload) {
		jobs := longJobs(b, w.graph(b), w.csrz(b))
		for _, name := range slices.Sorted(maps.Keys(jobs)) {
			b.Run(name, func(b *testing.B) {
				whole, err := runWatched(b.Context(), jobs[name], 0)
				check(b, err)
				gaps := make([]float64, len(whole)-1)
				for i := range gaps {
					gaps[i] = whole[i+1].Sub(whole[i]).Seconds()
				}
				var longest float64
				for _, look := range par.Top(1, tries, gaps, nil) {
					times, err := runWatched(b.Context(), jobs[name], int(look)+1)
					if !errors.Is(err, context.Canceled) {
						check(b, err) // after its last look a job may finish
					}
					wait := times[len(times)-1].Sub(times[min(int(look), len(times)-1)]).Seconds()
					b.Logf("cancelled %.1f s into the job, it ended after %.3f s", whole[look].Sub(whole[0]).Seconds(), wait)
					longest = max(longest, wait)
				}
				b.ReportMetric(longest, "longest-wait-s")
			})
		}
	})
}
