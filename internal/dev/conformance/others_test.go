package conformance

import (
	"context"
	"errors"
	"io"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/gonumgraph"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
	"github.com/linkwinnow/linkwinnow/scc"
	"github.com/linkwinnow/linkwinnow/sdp"
)

func errorOf[T any](_ T, err error) error { return err }

// onGraph calls the functions beside the solvers that take a context and a graph.
func onGraph(ctx context.Context, g *csr.Graph) map[string]error {
	components, decision := scc.Result{Component: []uint32{0, 0, 1, 2, 1, 3, 2}, Count: 4}, removalProblem()
	decision.Graph = g
	return map[string]error{
		"scc.Closed":                errorOf(scc.Closed(ctx, g, components, scc.Options{})),
		"scc.Periods":               errorOf(scc.Periods(ctx, g, components, []uint32{0}, scc.Options{})),
		"metric.SplitAt":            errorOf(metric.SplitAt(ctx, g, supplies(), 0, metric.Options{})),
		"metric.BestSplit":          errorOf(metric.BestSplit(ctx, g, supplies(), metric.Options{})),
		"mrf.DegreePriors":          errorOf(mrf.DegreePriors(ctx, g, 0.3, mrf.Options{})),
		"removal.Evaluate":          errorOf(removal.Evaluate(ctx, decision, make([]bool, nodes), removal.Options{})),
		"formats.WriteMatrixMarket": formats.WriteMatrixMarket(ctx, io.Discard, g, csr.Options{}),
	}
}

// offGraph calls those that take a context and make or need no graph.
func offGraph(ctx context.Context, scanned detect.Result) map[string]error {
	g, stdin := graph(), strings.NewReader
	_, _, read := formats.Read(ctx, []string{"-"}, formats.Options{Stdin: stdin("1 2\n")})
	_, _, written := (&csr.Builder{Nodes: 2}).Write(ctx, io.Discard, csr.WriteOptions{})
	return map[string]error{
		"csr.New":                 errorOf(csr.New(ctx, g.Out(), nil, csr.Options{})),
		"csr.Builder.Build":       errorOf((&csr.Builder{Nodes: 2}).Build(ctx, csr.Options{})),
		"csr.Builder.Write":       written,
		"csr.Graph.Write":         g.Write(ctx, io.Discard, csr.WriteOptions{}),
		"csr.Adjacency.Mul":       g.Out().Mul(ctx, ones(), ones(), csr.Options{}),
		"formats.Read":            read,
		"formats.ReadValues":      errorOf(formats.ReadValues(ctx, "-", g.Names(), formats.ValueOptions{Stdin: stdin("1,spam\n")})),
		"formats.ReadLabels":      errorOf(formats.ReadLabels(ctx, formats.LabelFiles{Spam: []string{"-"}}, g.Names(), formats.ValueOptions{Stdin: stdin("1\n")})),
		"formats.ReadCovariances": errorOf(formats.ReadCovariances(ctx, "-", g, formats.ValueOptions{Stdin: stdin("0,1,0.1\n")})),
		"formats.ReadFeatures":    errorOf(formats.ReadFeatures(ctx, "-", g.Names(), formats.ValueOptions{Stdin: stdin("node,age\n1,3\n")})),
		"formats.FindDomains":     errorOf(formats.FindDomains(ctx, csr.TextNames([]string{"a.example", "b.example"}), csr.Options{})),
		"gonumgraph.Copy":         errorOf(gonumgraph.Copy(ctx, gonumgraph.Directed(g), csr.Options{})),
		"pseudoflow.ReadDIMACS":   errorOf(pseudoflow.ReadDIMACS(ctx, stdin("p max 2 1\nn 1 s\nn 2 t\na 1 2 3\n"), pseudoflow.Options{})),
		"sdp.ReadSDPA":            errorOf(sdp.ReadSDPA(ctx, stdin("1\n1\n1\n1\n1 1 1 1 1\n"), sdp.Options{})),
		"detect.Explain":          errorOf(detect.Explain(ctx, scanned, 1)),
	}
}

func TestOtherFunctions(t *testing.T) {
	scanned, err := detect.Scan(t.Context(), detect.Problem{Graph: graph(), Labels: labels()}, detect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, ctx := range []context.Context{t.Context(), cancelled(t)} {
		for _, errs := range []map[string]error{onGraph(ctx, graph()), offGraph(ctx, scanned)} {
			for name, err := range errs {
				if !errors.Is(err, ctx.Err()) {
					t.Errorf("%s gives %v, want %v", name, err, ctx.Err())
				}
			}
		}
	}
	for name, err := range onGraph(t.Context(), nil) {
		if err == nil {
			t.Errorf("%s takes a nil graph", name)
		}
	}
}

func TestOneErrorMeansOutOfMemory(t *testing.T) {
	const n = 2_200_000 // so many that a vector is worth asking the system about
	ctx, g, zeros := t.Context(), testgraph.Of(n), make([]float64, n)
	debug.FreeOSMemory()
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(mem.InUse() + 1<<20))

	capped := &csr.Builder{Memory: 1}
	capped.Add(0, 1)
	_, _, written := capped.Write(ctx, io.Discard, csr.WriteOptions{})
	for name, err := range map[string]error{
		"csr":            errorOf((&csr.Builder{Nodes: n}).Build(ctx, csr.Options{})),
		"Builder.Memory": written,
		"scc":            errorOf(scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{})),
		"krylov":         errorOf(krylov.Solve(ctx, krylov.Problem{A: diagonal, B: zeros}, krylov.Options{})),
		"Lanczos":        errorOf(krylov.SolveEigen(ctx, krylov.EigenProblem{A: diagonal, Size: n}, krylov.LanczosOptions{})),
		"pseudoflow":     errorOf(pseudoflow.Solve(ctx, pseudoflow.Problem{Graph: g, Supply: zeros}, pseudoflow.Options{})),
		"sdp":            errorOf(sdp.Solve(ctx, largestEigenvalue(2000), sdp.Options{})),
		"rank":           errorOf(rank.Solve(ctx, rank.Problem{Graph: g}, rank.Options{})),
		"harmonic":       errorOf(rank.Harmonic(ctx, rank.HarmonicProblem{Graph: g}, rank.HarmonicOptions{})),
		"farm":           errorOf(farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{})),
		"mrf":            errorOf(mrf.Solve(ctx, mrf.Problem{Graph: g}, mrf.Options{})),
		"removal":        errorOf(removal.Solve(ctx, removal.Problem{Graph: g, Probabilities: zeros}, removal.Options{})),
		"audit":          errorOf(audit.Solve(ctx, audit.Problem{Names: g.Names(), Scores: zeros}, audit.Options{})),
		"metric":         errorOf(metric.BestSplit(ctx, g, zeros, metric.Options{})),
		"detect":         errorOf(detect.Scan(ctx, detect.Problem{Graph: g}, detect.Options{})),
	} {
		if !errors.Is(err, csr.ErrOutOfMemory) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}
