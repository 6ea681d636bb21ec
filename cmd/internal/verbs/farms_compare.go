package verbs

import (
	"context"
	"math"
	"runtime/debug"
	"slices"
	"time"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// methodRun is what one method found and what that cost.
type methodRun struct {
	farm.Result
	method  farm.Method
	seconds float64
	bytes   int64 // the peak memory beyond the graph
}

// compareMethods is farms --compare.
func (v *farmsVerb) compareMethods(ctx context.Context, path string) error {
	if err := v.refuseBeside("compare", []string{"leaky", "method", "damping", "per-farm", "eigenvectors"}); err != nil {
		return err
	}
	g, err := v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	var runs []methodRun
	for _, method := range []farm.Method{farm.Tarjan, farm.Auto, farm.Eigenvector} {
		run, err := v.measureMethod(ctx, g, method)
		if err != nil {
			return err
		}
		runs = append(runs, run)
	}
	agrees := func(run methodRun) bool {
		return slices.EqualFunc(run.Farms, runs[0].Farms, func(a, b farm.Farm) bool { return slices.Equal(a.Nodes, b.Nodes) })
	}
	agree := agrees(runs[1]) && agrees(runs[2])
	v.Summary.Count("farms", len(runs[0].Farms))
	v.Summary.Truth("methods_agree", agree)
	if agree {
		v.Digest.Fact("Found", "the same %s by every method", human.Plural(len(runs[0].Farms), "farm"))
	} else {
		v.Digest.Fact("Found", "%s by Tarjan's algorithm, but others by another method", human.Plural(len(runs[0].Farms), "farm"))
	}
	last := runs[2]
	v.describeSettling(last.Result)
	if last.Status != krylov.Converged {
		v.NotConverged("the eigenvector method has the residual %.2g after %s", last.Residual, human.Plural(last.Iterations, "iteration"))
	}
	return v.table.Write(ctx, table.Table{Len: len(runs), Columns: []table.Column{
		table.Text("method", func(dst []byte, i int) []byte { return append(dst, runs[i].method.String()...) }),
		table.FloatFunc("seconds", func(i int) float64 { return runs[i].seconds }),
		table.FloatFunc("memory_mb", func(i int) float64 { return math.Round(float64(runs[i].bytes)/1e5) / 10 }),
		table.IntFunc("iterations", func(i int) (int64, bool) { return int64(runs[i].Iterations), runs[i].method == farm.Eigenvector }),
		table.IntFunc("farms", func(i int) (int64, bool) { return int64(len(runs[i].Farms)), true }),
		table.IntFunc("agrees", func(i int) (int64, bool) {
			if agrees(runs[i]) {
				return 1, true
			}
			return 0, true
		}),
	}}, nil)
}

// measureMethod finds the farms without their stationary vectors, which cost every
// method the same. It samples the memory in use meanwhile.
func (v *farmsVerb) measureMethod(ctx context.Context, g *csr.Graph, method farm.Method) (methodRun, error) {
	opts := v.options
	opts.Method, opts.SkipStationary = method, true
	debug.FreeOSMemory()
	before := mem.InUse()
	done, peak := make(chan struct{}), make(chan int64)
	go func() {
		most := before
		for ticks := time.Tick(10 * time.Millisecond); ; {
			select {
			case <-ticks:
				most = max(most, mem.InUse())
			case <-done:
				peak <- max(most, mem.InUse())
				return
			}
		}
	}()
	start := time.Now()
	res, err := farm.Solve(ctx, farm.Problem{Graph: g}, opts)
	seconds := time.Since(start).Seconds()
	close(done)
	return methodRun{res, method, seconds, <-peak - before}, err
}
