package api

import (
	"context"
	"io"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/csr/gonumgraph"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
	"github.com/linkwinnow/linkwinnow/scc"
	"github.com/linkwinnow/linkwinnow/sdp"
)

// This file compiles only while the names that the manual of release 39260ca gives in its
// prose keep their types. The Examples hold the names in its code. A line may go only with a
// row in CHANGELOG.md.

type (
	solve[P, O, R any] = func(context.Context, P, O) (R, error)
	check[P, R any]    = func(context.Context, P, R) error
	progress           = func(stage string, done, total int64)
	generator          interface {
		Build(context.Context, csr.Options) (*csr.Graph, error)
		Write(context.Context, io.Writer, csr.WriteOptions) (int, int64, error)
	}
)

// Graphs and files.
var (
	_ func(*csr.Graph, context.Context, io.Writer, csr.WriteOptions) error                                = (*csr.Graph).Write
	_ func(context.Context, []string, formats.Options) (*csr.Graph, formats.Report, error)                = formats.Read
	_ func(context.Context, formats.LabelFiles, *csr.Names, formats.ValueOptions) (formats.Values, error) = formats.ReadLabels
	_ func(context.Context, string, *csr.Names, formats.ValueOptions) (formats.Features, error)           = formats.ReadFeatures
	_ func(context.Context, *csr.Names, csr.Options) (formats.Domains, error)                             = formats.FindDomains

	_ solve[io.Reader, pseudoflow.Options, pseudoflow.DIMACS] = pseudoflow.ReadDIMACS
	_ solve[io.Reader, sdp.Options, sdp.Problem]              = sdp.ReadSDPA
	_ solve[graph.Graph, csr.Options, *csr.Graph]             = gonumgraph.Copy
	_ func(*csr.Graph) graph.WeightedDirected                 = gonumgraph.Directed
	_ func(*csr.Graph) mat.Matrix                             = gonumgraph.Matrix
	_ func(mat.Matrix, csr.Options) krylov.Operator           = gonumgraph.Operator

	_ = formats.Report{Warnings: []string{}, Format: formats.Format(0)}
	_ = []error{csr.ErrOutOfMemory, csr.ErrDamaged, formats.ErrNoValues, rank.ErrNoSeeds}
	_ = []generator{generate.Crawl{}, generate.Kronecker{Memory: int64(0)}, generate.Path(1), generate.Cycle(1), generate.Star(1)}
	_ = generate.LabelledGraph{Truth: []float64{}, Labels: []float64{}}
)

// The scan.
var (
	_ func(context.Context, detect.Result, uint32) (detect.Explanation, error) = detect.Explain
	_ func(detect.Result, float64) []uint32                                    = detect.Result.Suspects
	_ func(*csr.Names, []uint32, blocklist.Options) (blocklist.List, error)    = blocklist.Make
	_ func(*csr.Graph, detect.Result, float64) (*report.Report, error)         = report.New
	_ func(*report.Report, io.Writer, report.Options) error                    = (*report.Report).WriteHTML
	_ func(*report.Report) []string                                            = (*report.Report).Findings
	_ func(*report.Report) []string                                            = (*report.Report).Trust

	_ = detect.Problem{Domains: formats.Domains{}.Domain, Suffixes: formats.Domains{}.Suffix, Features: formats.Features{}.Columns}
	_ = detect.Problem{Domains: []uint32{}, Suffixes: []uint32{}, Features: []csr.Feature{}}
	_ = detect.Options{Damping: new(0.5), LambdaNorm: float64(0), Threads: int(0), Progress: progress(nil)}
	_ = detect.Result{Probability: false, Model: &detect.Model{}, Reasons: []detect.Reason{}, Status: krylov.Status(0)}
)

// The solvers and their checks.
var (
	_ solve[scc.Problem, scc.Options, scc.Result]                      = scc.Solve
	_ solve[krylov.Problem, krylov.Options, krylov.Result]             = krylov.Solve
	_ solve[pseudoflow.Problem, pseudoflow.Options, pseudoflow.Result] = pseudoflow.Solve
	_ solve[sdp.Problem, sdp.Options, sdp.Result]                      = sdp.Solve
	_ solve[farm.Problem, farm.Options, farm.Result]                   = farm.Solve
	_ solve[removal.Problem, removal.Options, removal.Result]          = removal.Solve
	_ solve[[]rank.Problem, rank.Options, []rank.Result]               = rank.SolveAll

	_ func(context.Context, *csr.BlockReader, rank.Problem, rank.Options) (rank.Result, error)        = rank.SolveFile
	_ int64                                                                                           = rank.Options{}.SpareMemory
	_ func(context.Context, *csr.BlockReader, rank.Problem, cluster.RankOptions) (rank.Result, error) = cluster.RankFile

	_ check[scc.Problem, scc.Result]                                   = scc.Check
	_ check[krylov.Problem, krylov.Result]                             = krylov.Check
	_ check[krylov.TrustRegionProblem, krylov.TrustRegionResult]       = krylov.CheckTrustRegion
	_ check[pseudoflow.Problem, pseudoflow.Result]                     = pseudoflow.Check
	_ check[pseudoflow.ParametricProblem, pseudoflow.ParametricResult] = pseudoflow.CheckParametric
	_ check[sdp.Problem, sdp.Result]                                   = sdp.Check
	_ check[farm.Problem, farm.Result]                                 = farm.Check
	_ check[farm.SearchProblem, farm.GroupResult]                      = farm.CheckGroups
	_ check[farm.SearchProblem, farm.BlockResult]                      = farm.CheckBlocks
	_ check[removal.Problem, removal.Result]                           = removal.Check

	_ = scc.Options{Threads: int(0), Progress: progress(nil)}
	_ = krylov.Options{Threads: int(0), Progress: progress(nil), FixedSteps: true}
	_ = pseudoflow.Options{Threads: int(0), Progress: progress(nil), Flow: true}
	_ = sdp.Options{Threads: int(0), Progress: progress(nil)}
	_ = rank.Options{Threads: int(0), Progress: progress(nil), FixedSteps: true, Solver: rank.Auto}
	_ = farm.Options{Threads: int(0), Progress: progress(nil), Method: farm.Auto}
	_ = mrf.Options{Threads: int(0), Progress: progress(nil), Flow: true}
	_ = removal.Options{Threads: int(0), Progress: progress(nil), Solver: removal.Auto}

	_ = rank.Problem{Damping: new(0.5)}
	_ = rank.Result{Status: krylov.Status(0), ErrorBound: float64(0)}
	_ = krylov.Result{Status: krylov.Status(0)}
	_ = farm.Result{Status: krylov.Status(0)}
	_ = sdp.Result{Status: sdp.Status(0)}
	_ = mrf.Result{Optimal: true}
	_ = removal.Result{Optimal: true, LowerBound: float64(0)}
)
